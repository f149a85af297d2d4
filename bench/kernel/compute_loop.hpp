#pragma once

#include <cstddef>

namespace regrow::bench {

/// A back end's multiplying and adding instructions, on registers alone: a speed that its kernels cannot
/// pass.
struct ComputeLoop {
  const char* backend;
  void (*run)(std::size_t turns);
  std::size_t products_per_turn;  ///< Of bytes, in GF(2^8).
};

}  // namespace regrow::bench
