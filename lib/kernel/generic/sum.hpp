#pragma once

#include "kernel/generic/packets.hpp"

namespace regrow::kernel {
namespace {

template <class Isa, std::size_t unroll>
void sum_pass(const Pass& given) {
  constexpr std::size_t step = unroll * Isa::bytes;
  const Pass pass = given;  // A copy, which no store to a packet can alias.
  for (std::size_t offset = pass.begin; offset < pass.end; offset += step) {
    prefetch_inputs<step>(pass, offset);
    typename Isa::Vector sums[unroll] = {};
    for (std::size_t input = 0; input < pass.input_count; ++input) {
      const std::uint8_t* from = pass.inputs[input] + offset;
      REGROW_UNROLLED
      for (std::size_t i = 0; i < unroll; ++i) sums[i] = Isa::add(sums[i], Isa::load(from + i * Isa::bytes));
    }
    write_vectors<Isa>(pass.outputs[0] + offset, sums, pass.write);
  }
}

template <class Isa, std::size_t unroll>
constexpr Kernel sum_kernel = {sum_pass<Isa, unroll>, unroll* Isa::bytes};

}  // namespace
}  // namespace regrow::kernel
