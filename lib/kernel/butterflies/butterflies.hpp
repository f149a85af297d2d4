#pragma once

#include <optional>
#include <regrow/transform.hpp>
#include <span>

#include "kernel/backend.hpp"

// A Cauchy matrix times packets, in about n log n products, by the additive FFT of Lin, Chung and Han.
//
// Every packet stands at a point of the field, and the points are cut into aligned *blocks* of 2^levels.
// Inverse butterflies turn the inputs of a block, with zeros at its other points, into the coefficients of
// the polynomial f through them. By Lagrange's formula, the block's share of the sum at a point y is f(y)
// times a constant that depends only on the block of y; if y lies in this same block, the share is the
// derivative f'(y). So a small matrix *mixes* the input blocks into the coefficients of each output block,
// the derivative is added where a block is both, and forward butterflies evaluate the result.
//
// Larger blocks take more butterflies and a smaller mix. The size is chosen by counting work.

namespace regrow::kernel {

/// The inputs or the outputs of a Cauchy matrix, in the order of their packets.
struct CauchySide {
  std::span<const unsigned> points;
  std::span<const Element> factors;  ///< None is zero.
};

/// The element for the output at y and the input at x is factor(y) * factor(x) / (x + y). The field is
/// GF(2^8) or GF(2^16), and no two points are the same.
struct Cauchy {
  Field field;
  CauchySide inputs;
  CauchySide outputs;
};

inline constexpr unsigned min_block_levels = 2;

/// Whether a matrix is wide enough for choose_block_levels() to be worth asking.
bool butterflies_may_pay(std::uint64_t inputs, std::uint64_t outputs, const Engine& engine);

/// The levels of the blocks that take the least work, or nothing if the direct matrix takes less still.
std::optional<unsigned> choose_block_levels(const Cauchy& cauchy, const Engine& engine);

/// Neither side is empty. `levels` is at least min_block_levels, and below the field's width.
Transform butterfly_transform(const Cauchy& cauchy, unsigned levels, const Engine& engine);

}  // namespace regrow::kernel
