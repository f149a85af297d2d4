#pragma once

#include <regrow/field.hpp>

#include "field/scalar.hpp"
#include "kernel/backend.hpp"

namespace regrow::kernel {

/// The polynomials on which the butterflies rest, in GF(2^8) or GF(2^16). That of level j is 0 at the points
/// below 2^j, and 1 at the point 2^j. It is additive, so it is constant on every aligned block of 2^j points,
/// and its derivative is a constant.
class LevelPolynomials {
 public:
  static const LevelPolynomials& of(Field field);

  /// The level is below the field's width.
  Element value(unsigned level, unsigned point) const;
  Element slope(unsigned level) const { return slopes_[level]; }
  /// The constant by which the block of x, of 2^level points, counts in the block of y; 0 if they are the
  /// same.
  Element between_blocks(unsigned level, unsigned x, unsigned y) const {
    return (x ^ y) >> level == 0 ? 0 : scalars_.divide(slope(level), value(level, x ^ y));
  }

 private:
  static constexpr unsigned max_width = 16;

  explicit LevelPolynomials(Field field);

  Scalars scalars_;
  Element at_bits_[max_width][max_width] = {};
  Element slopes_[max_width] = {};
};

/// The tables of the butterflies' factors, which the process makes once. The twiddle of a butterfly is its
/// level's polynomial at its low point.
class Twiddles {
 public:
  /// Makes those that are missing for the points below 2^bits.
  Twiddles(Field field, const ButterflyKernels& kernels, unsigned bits);

  /// The tables of one level follow each other in the order of their points.
  const std::uint8_t* table(unsigned level, unsigned point) const { return tables_ + offset(level, point); }

 private:
  std::size_t offset(unsigned level, unsigned point) const {
    return (field_size_ - (field_size_ >> level) + (point >> (level + 1))) * table_bytes_;
  }

  std::size_t field_size_;
  std::size_t table_bytes_;
  const std::uint8_t* tables_ = nullptr;
};

}  // namespace regrow::kernel
