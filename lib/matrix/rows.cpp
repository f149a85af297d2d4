#include "matrix/rows.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>

#include "field/elements.hpp"

namespace regrow {
namespace {

// Rows are handed to the kernel in batches, so that their factors fit on the stack.
using Factors = std::array<Element, 128>;

}  // namespace

Rows::Rows(Field field, std::size_t count, std::size_t columns)
    : field_(field),
      scalars_(field),
      add_multiples_(add_multiples(field)),
      word_shift_(field.width() / 16),
      count_(count),
      columns_(columns),
      stride_(padded_bytes(std::max<std::size_t>(columns, 1))),
      bytes_(count * stride_) {}

Rows::Rows(const Matrix& matrix) : Rows(matrix.field(), matrix.rows(), matrix.columns()) {
  for (std::size_t row = 0; row < count_; ++row) {
    require_elements(field_, matrix.row(row));
    assign(row, matrix.row(row));
  }
}

void Rows::assign(std::size_t row, std::span<const Element> elements) {
  std::uint8_t* words = at(row);
  const auto pack = [&](auto word) {
    // Copies, as a store to bytes could change the originals, and that would keep the loop from vectors.
    std::uint8_t* to = words;
    for (const Element element : std::span(elements)) {
      store(to, static_cast<decltype(word)>(element));
      to += sizeof word;
    }
  };
  if (word_shift_ == 0) pack(std::uint8_t{});
  if (word_shift_ == 1) pack(std::uint16_t{});
  if (word_shift_ == 2) pack(std::uint32_t{});
}

void Rows::read(std::size_t row, std::span<Element> elements) const {
  if (word_shift_ == 0) {
    std::copy_n(at(row), elements.size(), elements.data());
    return;
  }
  for (std::size_t column = 0; column < elements.size(); ++column) elements[column] = get(row, column);
}

Matrix Rows::matrix() const {
  Matrix matrix(field_, count_, columns_);
  for (std::size_t row = 0; row < count_; ++row) read(row, matrix.row(row));
  return matrix;
}

void Rows::copy(std::size_t row, const Rows& source, std::size_t source_row, std::size_t count) {
  if (count != 0) std::memcpy(at(row), source.at(source_row), count * stride_);
}

void Rows::append(const Rows& source, std::size_t source_row, std::size_t count) {
  resize(count_ + count);
  copy(count_ - count, source, source_row, count);
}

void Rows::paste(std::size_t row, std::size_t column, const Rows& source, std::size_t source_row) {
  std::memcpy(at(row) + (column << word_shift_), source.at(source_row), source.columns_ << word_shift_);
}

void Rows::resize(std::size_t count) {
  count_ = count;
  bytes_.resize(count * stride_);
}

Rows Rows::select(std::span<const unsigned> rows) const {
  Rows selected(field_, rows.size(), columns_);
  for (std::size_t i = 0; i < rows.size(); ++i) selected.copy(i, *this, rows[i]);
  return selected;
}

std::optional<std::size_t> Rows::scan_for_leading_column(std::size_t row, std::size_t width) const {
  const std::uint8_t* bytes = at(row);
  for (std::size_t end = ((width << word_shift_) + 7) / 8 * 8; end > 0; end -= 8) {
    if (const auto bits = load<std::uint64_t>(bytes + end - 8); bits != 0) {
      return (end - 1 - std::countl_zero(bits) / 8) >> word_shift_;
    }
  }
  return std::nullopt;
}

template <class Word>
void Rows::eliminate_words(std::size_t pivot, std::size_t column, std::size_t first, std::size_t end) {
  const std::size_t bytes = padded_bytes(column + 1);
  const std::uint8_t* source = at(pivot);
  Element scale = scalars_.inverse(load<Word>(source + column * sizeof(Word)));

  // Scaling a short pivot row once is quicker than scaling the factors of many rows.
  alignas(row_block_bytes) std::array<std::uint8_t, 8 * row_block_bytes> scaled;
  if (end - first >= 8 && bytes <= scaled.size()) {
    std::memset(scaled.data(), 0, bytes);
    add_multiples_(source, scaled.data(), 0, &scale, 1, bytes);
    source = scaled.data();
    scale = 1;
  }

  Factors factors;
  for (; first < end; first += factors.size()) {
    const std::size_t count = std::min(factors.size(), end - first);
    const std::uint8_t* word = at(first) + column * sizeof(Word);
    for (std::size_t i = 0; i < count; ++i, word += stride_) {
      factors[i] = scale == 1 ? load<Word>(word) : scalars_.multiply(scale, load<Word>(word));
    }
    add_multiples_(source, at(first), stride_, factors.data(), count, bytes);
  }
}

void Rows::eliminate(std::size_t pivot, std::size_t column, std::size_t first, std::size_t end) {
  if (first >= end) return;
  if (word_shift_ == 0) return eliminate_words<std::uint8_t>(pivot, column, first, end);
  if (word_shift_ == 1) return eliminate_words<std::uint16_t>(pivot, column, first, end);
  eliminate_words<std::uint32_t>(pivot, column, first, end);
}

Rows Rows::mixed(const Matrix& mix) const {
  Rows product(field_, mix.rows(), columns_);
  Factors factors;
  for (std::size_t first = 0; first < mix.rows(); first += factors.size()) {
    const std::size_t count = std::min(factors.size(), mix.rows() - first);
    for (std::size_t source = 0; source < count_; ++source) {
      for (std::size_t i = 0; i < count; ++i) factors[i] = mix(first + i, source);
      add_multiples_(at(source), product.at(first), stride_, factors.data(), count, stride_);
    }
  }
  return product;
}

}  // namespace regrow
