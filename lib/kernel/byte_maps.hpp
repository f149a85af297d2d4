#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

namespace regrow::kernel {

/// Multiplying by a constant is linear over GF(2), so each byte of a product is a sum of linear maps, one of
/// each digit of the other factor. This is what the digits and the maps are.
enum class MapForm {
  nibble,  ///< A digit is half a byte, and a map lists its 16 values, for a byte shuffle.
  affine,  ///< A digit is a byte, and a map is an 8 by 8 bit matrix, for GFNI.
};

/// A coefficient's table holds a map for each digit of a word and, within that, each byte of the product.
template <MapForm form, std::size_t word_bytes>
struct TableShape {
  static constexpr std::size_t digits_per_byte = form == MapForm::nibble ? 2 : 1;
  static constexpr std::size_t digits = digits_per_byte * word_bytes;
  static constexpr std::size_t map_bytes = form == MapForm::nibble ? 16 : 8;
  static constexpr std::size_t bytes = digits * word_bytes * map_bytes;

  /// Tables are linear in the coefficient too, so each is the sum of the tables of its pieces.
  static constexpr std::size_t piece_bits = word_bytes == 1 ? 8 : 4;
  static constexpr std::size_t pieces = 8 * word_bytes / piece_bits;
  static constexpr std::size_t piece_values = std::size_t{1} << piece_bits;
};

/// A map of bytes that is linear over GF(2). Element i is what it makes of the byte 1 << i.
using ByteMap = std::array<std::uint8_t, 8>;

/// Writes the table that stands for the map where a coefficient of GF(2^8) would have its own.
void write_byte_map(MapForm form, const ByteMap& map, std::uint8_t* table);

/// The table of each value of each piece, lowest piece first. Built on first use.
template <MapForm form, std::size_t word_bytes>
const std::uint8_t* piece_tables();

}  // namespace regrow::kernel
