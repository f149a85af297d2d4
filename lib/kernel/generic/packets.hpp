#pragma once

#include "kernel/generic/words.hpp"

namespace regrow::kernel {
namespace {

inline constexpr std::size_t prefetch_distance = 256;

/// Asks for the part of a packet that a later step will read. The hardware does not foresee it, as one load
/// instruction visits every input in turn.
template <std::size_t step>
[[gnu::always_inline]] inline void prefetch_step(const std::uint8_t* packet) {
  constexpr std::size_t distance = step > prefetch_distance ? step : prefetch_distance;
  REGROW_UNROLL
  for (std::size_t line = 0; line < step; line += cache_line) __builtin_prefetch(packet + distance + line);
}

template <class Isa, std::size_t count>
[[gnu::always_inline]] inline void write_vectors(std::uint8_t* to,
                                                 const typename Isa::Vector (&vectors)[count], Write write) {
  REGROW_UNROLL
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
