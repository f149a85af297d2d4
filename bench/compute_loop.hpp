#pragma once

#include <cstddef>
#include <cstdint>

namespace regrow::bench {

/// Parts of a back end's work, each by itself: speeds that its kernels cannot pass.
struct ComputeLoop {
  const char* backend;
  /// Multiplies and adds, on registers alone.
  void (*run)(std::size_t turns);
  std::size_t products_per_turn;  ///< Of bytes, in GF(2^8).
  /// Only reads some packets, side by side.
  void (*read)(const std::uint8_t* const* packets, std::size_t count, std::size_t bytes);
};

}  // namespace regrow::bench
