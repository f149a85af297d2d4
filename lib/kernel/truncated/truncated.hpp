#pragma once

#include <optional>
#include <vector>

#include "kernel/butterflies/butterflies.hpp"
#include "kernel/truncated/kernels.hpp"

// Reed-Solomon encoding in GF(2^8) by a truncated FFT, which takes 14 products for 10+4 where the matrix has
// 40. straight_program.hpp has the method. The program of a listed shape is compiled whole, and works in
// registers. That of any other shape runs as a chain of codelets, on rows in the first cache.
//
// The FFT itself gives the bytes of Generator::backblaze. Other generators multiply each packet by a factor
// as well.

namespace regrow::kernel {

/// A way to multiply by a matrix, and its work in the units of ButterflyKernels::Costs.
struct CountedTransform {
  Transform transform;
  std::uint64_t work;
};

/// Whether the engine has straight programs, and the points count up from 0 through inputs and outputs. The
/// calls below need that.
bool is_truncated_fft(const Cauchy& cauchy, const Engine& engine);

inline CodeShape shape_of(const Cauchy& cauchy) {
  return {static_cast<unsigned>(cauchy.inputs.points.size()),
          static_cast<unsigned>(cauchy.outputs.points.size())};
}

/// What to multiply each input and then each output by, to turn the FFT's own matrix into the given one.
/// Empty if they are the same.
std::vector<Element> factors_beyond_fft(const Cauchy& cauchy);

/// The FFT on slices of the packets, which serves any shape, factors and call. Nothing if it has too many
/// rows for the stack.
std::optional<CountedTransform> sliced_fft(const Cauchy& cauchy, const Engine& engine);

/// Puts the program of a listed shape in front of the best `other` way, if it needs no factors and takes less
/// work. The other way keeps the calls that do not suit the program.
Transform prefer_listed(const Cauchy& cauchy, const CountedTransform& other, const Engine& engine);

}  // namespace regrow::kernel
