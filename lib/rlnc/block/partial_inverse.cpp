#include "rlnc/block/partial_inverse.hpp"

#include <algorithm>
#include <bit>

#include "base/wire.hpp"
#include "kernel/dispatch.hpp"
#include "kernel/tiles/product.hpp"

namespace regrow::rlnc {

PartialInverse::PartialInverse(Field field, std::size_t max_columns)
    : engine_(kernel::engine_for(kernel::chosen_backend(), field)),
      scalars_(field),
      word_bytes_(field.word_bytes()),
      // An odd number of cache lines, so that a column is spread over all the sets of the cache.
      stride_(padded_bytes(max_columns) | kernel::cache_line),
      incoming_(storage_.reserve((max_columns + 2) * stride_)),
      open_(incoming_ + stride_),
      first_row_(open_ + stride_),
      factors_(max_columns) {
  rows_.reserve(max_columns);
  symbols_.reserve(max_columns);
  unsolved_.reserve(max_columns);
  solved_.reserve(max_columns);
}

std::size_t PartialInverse::padded_bytes(std::size_t columns) const {
  return round_up(columns * word_bytes_, std::max(row_block_bytes, engine_.brief[0].step));
}

void PartialInverse::reset(std::size_t columns) {
  columns_ = columns;
  row_bytes_ = padded_bytes(columns);
  rank_ = 0;
  first_open_ = 0;
  rows_.clear();
  symbols_.clear();
  unsolved_.clear();
  std::memset(incoming_, 0, row_bytes_);
  std::memset(open_, 0, row_bytes_);
  std::memset(open_, 0xff, columns * word_bytes_);
}

void PartialInverse::close(std::size_t column) {
  // Eight bytes at once, as a read would have to wait for a narrower write.
  const std::size_t offset = column * word_bytes_;
  const std::uint64_t bits = ~std::uint64_t{0} >> (64 - 8 * word_bytes_) << (offset % 8 * 8);
  std::uint8_t* const part = open_ + offset / 8 * 8;
  store(part, load<std::uint64_t>(part) & ~bits);
  while (first_open_ < row_bytes_ && load<std::uint64_t>(open_ + first_open_) == 0) first_open_ += 8;
  ++rank_;
}

std::optional<std::size_t> PartialInverse::first_open_nonzero(const std::uint8_t* row) const {
  for (std::size_t offset = first_open_; offset < row_bytes_; offset += 8) {
    const std::uint64_t bits = load<std::uint64_t>(row + offset) & load<std::uint64_t>(open_ + offset);
    if (bits != 0) return offset + std::countr_zero(bits) / 8;
  }
  return std::nullopt;
}

bool PartialInverse::take_own_column(std::size_t symbol) {
  if (open_[symbol * word_bytes_] == 0) return false;
  close(symbol);
  return true;
}

template <class Word>
std::size_t PartialInverse::exchange() {
  // Stores to bytes cannot change copies.
  const std::size_t count = rows_.size();
  const std::size_t stride = stride_;
  const std::size_t* const symbols = symbols_.data();
  Element* const factors = factors_.data();
  std::uint8_t* const packet = incoming_;

  // Substitutes its row for each symbol that has one.
  for (std::size_t i = 0; i < count; ++i) {
    std::uint8_t* const word = packet + symbols[i] * sizeof(Word);
    factors[i] = load<Word>(word);
    store(word, Word{0});
  }
  kernel::add_combination(engine_, rows_, factors, packet, row_bytes_);
  const auto offset = first_open_nonzero(packet);
  if (!offset) return no_column;
  const std::size_t column = *offset / sizeof(Word);
  const std::size_t at = column * sizeof(Word);

  // Solves for that column's symbol. Until the end, the new row has an extra 1 there, which cancels the
  // symbol in the rows that it is added to.
  const Word pivot = load<Word>(packet + at);
  const Element scale = scalars_.inverse(pivot);
  store(packet + at, static_cast<Word>(pivot ^ 1));
  std::uint8_t* const row = first_row_ + count * stride;
  std::memset(row, 0, row_bytes_);
  const std::uint8_t* const first_word = first_row_ + at;
  for (std::size_t i = 0; i < count; ++i) factors[i] = load<Word>(first_word + i * stride);
  engine_.add_multiples(packet, row, 0, &scale, 1, row_bytes_);
  engine_.add_multiples(row, first_row_, stride, factors, count, row_bytes_);
  store(row + at, static_cast<Word>(scale));

  rows_.push_back(row);
  symbols_.push_back(column);
  unsolved_.push_back(count);
  close(column);
  return column;
}

std::size_t PartialInverse::add_incoming() {
  if (word_bytes_ == 1) return exchange<std::uint8_t>();
  return word_bytes_ == 2 ? exchange<std::uint16_t>() : exchange<std::uint32_t>();
}

std::span<const PartialInverse::Solved> PartialInverse::newly_solved() {
  solved_.clear();
  const std::uint8_t* const first_part = first_row_ + first_open_;
  const std::uint64_t first_bits = full() ? 0 : load<std::uint64_t>(open_ + first_open_);
  std::erase_if(unsolved_, [&, stride = stride_](std::size_t index) {
    // The first open columns settle it for nearly every row.
    if (first_bits != 0 && (load<std::uint64_t>(first_part + index * stride) & first_bits) != 0) return false;
    if (first_open_nonzero(rows_[index])) return false;
    solved_.push_back({symbols_[index], rows_[index]});
    return true;
  });
  return solved_;
}

}  // namespace regrow::rlnc
