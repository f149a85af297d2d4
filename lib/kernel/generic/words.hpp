#pragma once

#include <cstring>

#include "kernel/backend.hpp"
#include "kernel/byte_maps.hpp"

// The code in this folder is written once over `Isa`, one of the vector types in isa/. All of it has internal
// linkage, so the linker cannot swap in a copy that was built for another instruction set.

// Arrays of vectors stay in registers only if every loop over them is unrolled.
#ifndef REGROW_UNROLLED
#define REGROW_UNROLLED _Pragma("GCC unroll 32")
#endif

namespace regrow::kernel {
namespace {

/// As many words as a vector has bytes. In memory they fill `word_bytes` vectors; to be multiplied, they are
/// split into as many planes, plane i holding byte i of every word.
template <class Isa, std::size_t word_bytes>
struct Words {
  using Vector = typename Isa::Vector;
  using Shape = TableShape<Isa::form, word_bytes>;
  static constexpr std::size_t bytes = word_bytes * Isa::bytes;

  Vector vectors[word_bytes];

  /// Reads the first `count` vectors, and takes the others as zero.
  [[gnu::always_inline]] static Words load(const std::uint8_t* from, std::size_t count = word_bytes) {
    Words words;
    REGROW_UNROLLED
    for (std::size_t i = 0; i < word_bytes; ++i) {
      words.vectors[i] = i < count ? Isa::load(from + i * Isa::bytes) : Isa::zero();
    }
    return words;
  }

  [[gnu::always_inline]] Words split() const {
    if constexpr (word_bytes == 1) {
      return *this;
    } else if constexpr (word_bytes == 2) {
      return unzipped();
    } else {
      return unzipped().unzipped();
    }
  }

  [[gnu::always_inline]] Words joined() const {
    if constexpr (word_bytes == 1) {
      return *this;
    } else if constexpr (word_bytes == 2) {
      return zipped();
    } else {
      return zipped().zipped();
    }
  }

  /// Of words that are split; digit 0 is the lowest.
  [[gnu::always_inline]] Vector digit(std::size_t index) const {
    if constexpr (Isa::form == MapForm::affine) {
      return vectors[index];
    } else {
      return index % 2 == 0 ? Isa::low_nibbles(vectors[index / 2]) : Isa::high_nibbles(vectors[index / 2]);
    }
  }

  /// The map from a digit to a plane of the product.
  [[gnu::always_inline]] static Vector map(const std::uint8_t* table, std::size_t digit, std::size_t plane) {
    return Isa::load_map(table + (digit * word_bytes + plane) * Shape::map_bytes);
  }

 private:
  [[gnu::always_inline]] Words unzipped() const {
    Words result;
    REGROW_UNROLLED
    for (std::size_t i = 0; i < word_bytes / 2; ++i) {
      result.vectors[i] = Isa::even_bytes(vectors[2 * i], vectors[2 * i + 1]);
      result.vectors[i + word_bytes / 2] = Isa::odd_bytes(vectors[2 * i], vectors[2 * i + 1]);
    }
    return result;
  }

  [[gnu::always_inline]] Words zipped() const {
    Words result;
    REGROW_UNROLLED
    for (std::size_t i = 0; i < word_bytes / 2; ++i) {
      result.vectors[2 * i] = Isa::zip_low(vectors[i], vectors[i + word_bytes / 2]);
      result.vectors[2 * i + 1] = Isa::zip_high(vectors[i], vectors[i + word_bytes / 2]);
    }
    return result;
  }
};

/// Writes the table of one coefficient, from piece_tables().
template <class Isa, std::size_t word_bytes>
[[gnu::always_inline]] inline void make_table(const std::uint8_t* pieces, Element coefficient,
                                              std::uint8_t* table) {
  using Shape = TableShape<Isa::form, word_bytes>;
  constexpr std::size_t part_bytes = Shape::bytes < Isa::bytes ? Shape::bytes : Isa::bytes;
  using Part [[gnu::vector_size(part_bytes)]] = std::uint64_t;
  for (std::size_t offset = 0; offset < Shape::bytes; offset += part_bytes) {
    Part sum = {};
    REGROW_UNROLLED
    for (std::size_t piece = 0; piece < Shape::pieces; ++piece) {
      const std::size_t value = (coefficient >> (piece * Shape::piece_bits)) % Shape::piece_values;
      Part part;
      std::memcpy(&part, pieces + (piece * Shape::piece_values + value) * Shape::bytes + offset, part_bytes);
      sum ^= part;
    }
    std::memcpy(table + offset, &sum, part_bytes);
  }
}

template <class Isa, std::size_t word_bytes>
void make_tables(const Element* coefficients, std::size_t count, std::uint8_t* tables) {
  const std::uint8_t* pieces = piece_tables<Isa::form, word_bytes>();
  for (std::size_t i = 0; i < count; ++i) {
    make_table<Isa, word_bytes>(pieces, coefficients[i],
                                tables + i * TableShape<Isa::form, word_bytes>::bytes);
  }
}

template <class Isa, std::size_t word_bytes>
void make_tile_tables(const std::uint8_t* const* rows, std::size_t row_count, std::size_t first_column,
                      std::size_t column_count, std::uint8_t* tables) {
  constexpr std::size_t table_bytes = TableShape<Isa::form, word_bytes>::bytes;
  const std::uint8_t* pieces = piece_tables<Isa::form, word_bytes>();
  for (std::size_t row = 0; row < row_count; ++row) {
    const std::uint8_t* words = rows[row] + first_column * word_bytes;
    std::uint8_t* table = tables + row * table_bytes;
#pragma GCC unroll 4
    for (std::size_t column = 0; column < column_count; ++column) {
      Element coefficient = 0;
      std::memcpy(&coefficient, words + column * word_bytes, word_bytes);
      make_table<Isa, word_bytes>(pieces, coefficient, table + column * row_count * table_bytes);
    }
  }
}

}  // namespace
}  // namespace regrow::kernel
