#pragma once

#include "kernel/generic/words.hpp"

namespace regrow::kernel {
namespace {

/// Asks for the part of some packets that a later step will need. With many inputs the hardware loses track
/// of them, as one load instruction visits each in turn.
template <std::size_t step>
[[gnu::always_inline]] inline void prefetch_inputs(const Pass& pass, std::size_t offset) {
  for (std::size_t input = 0; input < pass.upcoming_count; ++input) {
    const std::uint8_t* ahead = pass.upcoming[input] + offset + pass.look_ahead;
    REGROW_UNROLLED
    for (std::size_t line = 0; line < step; line += cache_line) __builtin_prefetch(ahead + line, 0, 3);
  }
}

template <class Isa, std::size_t count>
[[gnu::always_inline]] inline void write_vectors(std::uint8_t* to,
                                                 const typename Isa::Vector (&vectors)[count], Write write) {
  REGROW_UNROLLED
  for (std::size_t i = 0; i < count; ++i, to += Isa::bytes) {
    if (write == Write::assign) {
      Isa::store(to, vectors[i]);
    } else if (write == Write::add) {
      Isa::store(to, Isa::add(Isa::load(to), vectors[i]));
    } else {
      Isa::stream(to, vectors[i]);
    }
  }
}

}  // namespace
}  // namespace regrow::kernel
