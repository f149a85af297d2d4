#pragma once

#include <regrow/field.hpp>

#include "kernel/backend.hpp"
#include "kernel/butterflies/level_polynomials.hpp"

namespace regrow::kernel {

/// The constant by which the block of x, of 2^level points, counts in the block of y; 0 if they are the same.
Element between_blocks(Field field, unsigned level, unsigned x, unsigned y);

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
