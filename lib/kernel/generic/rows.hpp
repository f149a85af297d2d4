#pragma once

#include "kernel/generic/words.hpp"

namespace regrow::kernel {
namespace {

/// add_multiples() on the first `strip` bytes of each row. The source's digits are found once for all rows.
template <class Isa, std::size_t word_bytes, std::size_t strip>
void add_to_strips(const std::uint8_t* source, std::uint8_t* rows, std::size_t stride, const Element* factors,
                   std::size_t count) {
  using Block = Words<Isa, word_bytes>;
  using Shape = typename Block::Shape;
  constexpr std::size_t vectors = strip / Isa::bytes;
  constexpr std::size_t blocks = (vectors + word_bytes - 1) / word_bytes;
  const std::uint8_t* pieces = piece_tables<Isa::form, word_bytes>();

  typename Isa::Vector digits[blocks][Shape::digits];
  REGROW_UNROLLED
  for (std::size_t b = 0; b < blocks; ++b) {
    const Block block = Block::load(source + b * Block::bytes, vectors - b * word_bytes).split();
    REGROW_UNROLLED
    for (std::size_t digit = 0; digit < Shape::digits; ++digit) digits[b][digit] = block.digit(digit);
  }

  for (std::size_t i = 0; i < count; ++i) {
    if (factors[i] == 0) continue;
    alignas(cache_line) std::uint8_t made[Shape::bytes];
    const std::uint8_t* table = made;
    if constexpr (Shape::pieces == 1) {
      table = pieces + factors[i] * Shape::bytes;
    } else {
      make_table<Isa, word_bytes>(pieces, factors[i], made);
    }

    Block products[blocks] = {};
    REGROW_UNROLLED
    for (std::size_t term = 0; term < Shape::digits * word_bytes; ++term) {
      const auto map = Block::map(table, term / word_bytes, term % word_bytes);
      REGROW_UNROLLED
      for (std::size_t b = 0; b < blocks; ++b) {
        auto& plane = products[b].vectors[term % word_bytes];
        plane = Isa::add(plane, Isa::apply(map, digits[b][term / word_bytes]));
      }
    }
    REGROW_UNROLLED
    for (std::size_t v = 0; v < vectors; ++v) {
      std::uint8_t* to = rows + i * stride + v * Isa::bytes;
      Isa::store(to, Isa::add(Isa::load(to), products[v / word_bytes].joined().vectors[v % word_bytes]));
    }
  }
}

/// Covers the rows with strips of `strip` bytes, then what is left with one shorter strip.
template <class Isa, std::size_t word_bytes, std::size_t strip = (Isa::bytes > 16 ? 4 : 2) * row_block_bytes>
void add_to_rows(const std::uint8_t* source, std::uint8_t* rows, std::size_t stride, const Element* factors,
                 std::size_t count, std::size_t bytes) {
  std::size_t done = 0;
  for (; bytes - done >= strip; done += strip) {
    add_to_strips<Isa, word_bytes, strip>(source + done, rows + done, stride, factors, count);
  }
  if constexpr (strip > row_block_bytes) {
    if (done == bytes) return;
    add_to_rows<Isa, word_bytes, strip - row_block_bytes>(source + done, rows + done, stride, factors, count,
                                                          bytes - done);
  }
}

}  // namespace
}  // namespace regrow::kernel
