#pragma once

#include <cstdint>
#include <vector>

namespace regrow {

enum class Method {
  automatic,     ///< Sends least, and prefers an exact repair that costs no more.
  explicit_k2,   ///< The exact construction for k = 2, a dense layout and one damaged node.
  search,        ///< New packets from a verified random search, at the least traffic.
  conventional,  ///< The original packets, at Reed-Solomon's traffic.
};

struct RepairOptions {
  Method method = Method::automatic;
  std::vector<unsigned> skip{};  ///< Nodes to leave unrepaired. They may still send.
  std::uint64_t seed = 0;        ///< The same loss and seed give the same plan on every platform.
};

}  // namespace regrow
