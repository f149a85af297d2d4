#pragma once

#include <regrow/repair.hpp>
#include <vector>

namespace regrow {

/// Packets without which every set of nodes has the rank that it should, counting one for each lost packet,
/// and the segment has no less rank. They rise. The answer for a state is kept in the cache.
std::vector<Place> find_weak_packets(const Inventory& inventory);

}  // namespace regrow
