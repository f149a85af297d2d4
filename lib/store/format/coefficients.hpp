#pragma once

#include <regrow/field.hpp>
#include <regrow/types.hpp>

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

inline std::vector<Element> unpack_coefficients(Field field, ByteView packed) {
  const std::size_t word = field.word_bytes();
  if (word == 1) return {packed.begin(), packed.end()};
  std::vector<Element> coefficients(packed.size() / word);
  for (std::size_t i = 0; i < coefficients.size(); ++i) {
    for (std::size_t byte = 0; byte < word; ++byte) {
      coefficients[i] |= Element{packed[i * word + byte]} << (byte * 8);
    }
  }
  return coefficients;
}

}  // namespace regrow
