#pragma once

#include <regrow/field.hpp>
#include <regrow/types.hpp>

#include "base/wire.hpp"

namespace regrow {

/// A packet's coefficients as they are stored: little-endian words.
inline Bytes pack_coefficients(Field field, std::span<const Element> coefficients) {
  const std::size_t word = field.word_bytes();
  Bytes packed(coefficients.size() * word);
  for (std::size_t byte = 0; byte < word; ++byte) {
    for (std::size_t i = 0; i < coefficients.size(); ++i) {
      packed[i * word + byte] = static_cast<std::uint8_t>(coefficients[i] >> (byte * 8));
    }
  }
  return packed;
}

inline Element packed_coefficient(ByteView packed, std::size_t word, std::size_t index) {
  if (word == 1) return packed[index];
  return word == 2 ? load<std::uint16_t>(&packed[2 * index]) : load<std::uint32_t>(&packed[4 * index]);
}

inline std::vector<Element> unpack_coefficients(Field field, ByteView packed) {
  const std::size_t word = field.word_bytes();
  std::vector<Element> coefficients(packed.size() / word);
  for (std::size_t i = 0; i < coefficients.size(); ++i) coefficients[i] = packed_coefficient(packed, word, i);
  return coefficients;
}

}  // namespace regrow
