#pragma once

#include "field/bitwise.hpp"

namespace regrow::kernel {

/// The polynomials on which the butterflies rest, in GF(2^8) or GF(2^16). That of level j is 0 at the points
/// below 2^j, and 1 at the point 2^j. It is additive, so it is constant on every aligned block of 2^j points,
/// and its derivative is a constant.
class LevelPolynomials {
 public:
  // If p is the polynomial of one level, p * (p + 1) vanishes on twice as many points.
  explicit constexpr LevelPolynomials(unsigned width) {
    for (unsigned bit = 0; bit < width; ++bit) at_bits_[0][bit] = Element{1} << bit;
    slopes_[0] = 1;
    for (unsigned level = 1; level < width; ++level) {
      const auto doubled = [&](unsigned bit) {
        return bitwise::multiply(width, at_bits_[level - 1][bit], at_bits_[level - 1][bit] ^ 1);
      };
      const Element norm = bitwise::inverse(width, doubled(level));
      for (unsigned bit = level; bit < width; ++bit) {
        at_bits_[level][bit] = bitwise::multiply(width, doubled(bit), norm);
      }
      slopes_[level] = bitwise::multiply(width, slopes_[level - 1], norm);
    }
  }

  static const LevelPolynomials& of(Field field);

  /// The level is below the field's width.
  constexpr Element value(unsigned level, unsigned point) const {
    Element sum = 0;
    for (; point != 0; point &= point - 1) sum ^= at_bits_[level][std::countr_zero(point)];
    return sum;
  }
  constexpr Element slope(unsigned level) const { return slopes_[level]; }

 private:
  static constexpr unsigned max_width = 16;

  Element at_bits_[max_width][max_width] = {};
  Element slopes_[max_width] = {};
};

inline constexpr LevelPolynomials byte_level_polynomials(8);

}  // namespace regrow::kernel
