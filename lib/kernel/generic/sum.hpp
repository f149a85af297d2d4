#pragma once

#include "kernel/generic/packets.hpp"

namespace regrow::kernel {
namespace {

inline constexpr std::size_t sum_vectors = 4;

template <class Isa>
void sum_pass(const Pass& given) {
  constexpr std::size_t step = sum_vectors * Isa::bytes;
  const Pass pass = given;  // Stores to bytes cannot change a copy.
  for (std::size_t offset = pass.begin; offset < pass.end; offset += step) {
    typename Isa::Vector sums[sum_vectors] = {};
    for (std::size_t input = 0; input < pass.input_count; ++input) {
      const std::uint8_t* from = pass.inputs[input] + offset;
      prefetch_step<step>(from);
      REGROW_UNROLL
      for (std::size_t i = 0; i < sum_vectors; ++i)
        sums[i] = Isa::add(sums[i], Isa::load(from + i * Isa::bytes));
    }
    write_vectors<Isa>(pass.outputs[0] + offset, sums, pass.write);
  }
}

template <class Isa>
constexpr Kernel sum_kernel = {sum_pass<Isa>, sum_vectors* Isa::bytes};

}  // namespace
}  // namespace regrow::kernel
