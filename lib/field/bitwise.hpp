#pragma once

#include <bit>
#include <cstdint>
#include <regrow/field.hpp>
#include <utility>

// The field's arithmetic from its definition, which needs no tables and so also works at compile time. An
// element is a polynomial over GF(2), with one bit for each coefficient.

namespace regrow::bitwise {

constexpr std::uint64_t modulus(unsigned width) {
  if (width == 8) return 0x11d;
  return width == 16 ? 0x1100b : 0x100400007;
}

constexpr std::uint64_t times_x(unsigned width, std::uint64_t element) {
  return element << 1 ^ (element >> (width - 1)) * modulus(width);
}

constexpr Element multiply(unsigned width, Element a, Element b) {
  std::uint64_t product = 0;
  for (std::uint64_t term = a; b != 0; b >>= 1, term = times_x(width, term)) product ^= (b & 1) * term;
  return static_cast<Element>(product);
}

/// Euclid's algorithm. Throughout, a * factor equals rest in the field, and likewise for the other pair.
constexpr Element inverse(unsigned width, Element a) {
  std::uint64_t rest = a;
  std::uint64_t factor = 1;
  std::uint64_t other_rest = modulus(width);
  std::uint64_t other_factor = 0;
  while (rest > 1) {
    if (rest < other_rest) {
      std::swap(rest, other_rest);
      std::swap(factor, other_factor);
    }
    const int shift = std::countl_zero(other_rest) - std::countl_zero(rest);
    rest ^= other_rest << shift;
    factor ^= other_factor << shift;
  }
  return static_cast<Element>(factor);
}

}  // namespace regrow::bitwise
