#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace regrow {

enum class Method {
  automatic,  ///< As `exact` for a layered code or a refresh. Else as `search`, unless an exact repair costs
              ///< no more.
  explicit_k2,   ///< The exact construction for k = 2, a dense layout and one damaged node.
  search,        ///< New packets from a verified random search, at the least traffic.
  conventional,  ///< The original packets, at Reed-Solomon's traffic.
  exact,         ///< The original packets, at the least traffic that the layout allows.
};

struct RepairOptions {
  Method method = Method::automatic;
  std::vector<unsigned> skip{};  ///< Nodes to leave unrepaired. They may still send.
  std::uint64_t seed = 0;        ///< The same inventory and seed give the same plan on every platform.
  bool refresh = false;          ///< Whether to turn searched packets back into the originals too.

  // The rest is for shards and stores; plan_repair() takes no notice of it.

  bool quick = false;    ///< Whether to trust the packets that are there, and check only those that are read.
  bool dry_run = false;  ///< Whether to stop at the summary, and write nothing.
  std::string name{};    ///< The one file of a store to repair. Default: all.

  /// Nodes that neither send nor are repaired. Unlike the three above, plan_repair() heeds it.
  std::vector<unsigned> away{};
};

}  // namespace regrow
