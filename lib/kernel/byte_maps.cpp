#include "kernel/byte_maps.hpp"

#include <algorithm>
#include <bit>
#include <functional>

#include "field/scalar.hpp"
#include "kernel/backend.hpp"

namespace regrow::kernel {
namespace {

// Adds to a table that one bit of a word gives `image`.
void add_image(MapForm form, std::size_t word_bytes, unsigned bit, Element image, std::uint8_t* table) {
  for (std::size_t byte = 0; byte < word_bytes; ++byte) {
    const auto part = static_cast<std::uint8_t>(image >> (8 * byte));
    if (form == MapForm::nibble) {
      std::uint8_t* map = table + (bit / 4 * word_bytes + byte) * 16;
      for (unsigned digit = 0; digit < 16; ++digit) {
        if ((digit >> (bit % 4) & 1) != 0) map[digit] ^= part;
      }
    } else {
      // GFNI takes bit i of its result from byte 7 - i of the matrix.
      std::uint8_t* map = table + (bit / 8 * word_bytes + byte) * 8;
      for (unsigned i = 0; i < 8; ++i) map[7 - i] |= static_cast<std::uint8_t>((part >> i & 1) << (bit % 8));
    }
  }
}

// Expects a table of zeros.
void write_table(MapForm form, Field field, Element coefficient, std::uint8_t* table) {
  const Scalars scalars(field);
  for (unsigned bit = 0; bit < field.width(); ++bit) {
    add_image(form, field.word_bytes(), bit, scalars.multiply(coefficient, Element{1} << bit), table);
  }
}

template <MapForm form, std::size_t word_bytes>
struct PieceTables {
  using Shape = TableShape<form, word_bytes>;

  PieceTables() {
    for (std::size_t piece = 0; piece < Shape::pieces; ++piece) {
      std::uint8_t* const first = bytes + piece * Shape::piece_values * Shape::bytes;
      const auto table = [&](Element value) { return first + value * Shape::bytes; };
      for (Element value = 1; value < Shape::piece_values; ++value) {
        const Element top = std::bit_floor(value);
        if (top == value) {
          write_table(form, Field(8 * word_bytes), value << (piece * Shape::piece_bits), table(value));
        } else {
          std::transform(table(top), table(top + 1), table(value ^ top), table(value), std::bit_xor<>());
        }
      }
    }
  }

  alignas(cache_line) std::uint8_t bytes[Shape::pieces * Shape::piece_values * Shape::bytes] = {};
};

}  // namespace

void write_byte_map(MapForm form, const ByteMap& map, std::uint8_t* table) {
  using Nibbles = TableShape<MapForm::nibble, 1>;
  using Affine = TableShape<MapForm::affine, 1>;
  std::fill_n(table, form == MapForm::nibble ? Nibbles::bytes : Affine::bytes, 0);
  for (unsigned bit = 0; bit < map.size(); ++bit) add_image(form, 1, bit, map[bit], table);
}

template <MapForm form, std::size_t word_bytes>
const std::uint8_t* piece_tables() {
  static const PieceTables<form, word_bytes> tables;
  return tables.bytes;
}

template const std::uint8_t* piece_tables<MapForm::nibble, 1>();
template const std::uint8_t* piece_tables<MapForm::nibble, 2>();
template const std::uint8_t* piece_tables<MapForm::nibble, 4>();
template const std::uint8_t* piece_tables<MapForm::affine, 1>();
template const std::uint8_t* piece_tables<MapForm::affine, 2>();
template const std::uint8_t* piece_tables<MapForm::affine, 4>();

}  // namespace regrow::kernel
