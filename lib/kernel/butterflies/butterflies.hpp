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
//
// A loss that is scattered over a wide code has outputs in every block, which makes the mix large and needs
// every derivative. It goes *through the syndromes* instead: through one block M with no output in it, and at
// least as many points as there are outputs. Let the *locator* L be the polynomial whose roots are the
// outputs' points, and let W vanish on M. The residues of L(t) / (W(t) (t + x) (t + y)) sum to zero, so
//
//     1 / (x + y) = W(x) / L(x) * sum over z in M of L(z) / (W' * (x + z) * (z + y)).
//
// Divide each input by L(x), and the plain sum of all blocks' coefficients has the syndromes as its values on
// M. Those are weighed by L(z) and turned back into coefficients, which each output block evaluates.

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

/// Whether a matrix is wide enough for choose_blocks() to be worth asking.
bool butterflies_may_pay(std::uint64_t inputs, std::uint64_t outputs, const Engine& engine);

/// One way to do a matrix by butterflies.
struct BlockChoice {
  unsigned levels;  ///< At least min_block_levels, and below the field's width.
  /// The first point of the syndromes' block, if it goes through them. A block then has several tiers.
  std::optional<unsigned> syndromes_at = std::nullopt;
  std::uint64_t work = 0;  ///< In the units of ButterflyKernels::Costs.
};

/// The way that takes the least work, or nothing if the direct matrix takes less still.
std::optional<BlockChoice> choose_blocks(const Cauchy& cauchy, const Engine& engine);

/// Neither side is empty. To go through the syndromes, `locator` has L at each input's point, and then at
/// each point of their block.
Transform butterfly_transform(const Cauchy& cauchy, const BlockChoice& choice,
                              std::span<const Element> locator, const Engine& engine);

}  // namespace regrow::kernel
