#pragma once

#include <regrow/repair.hpp>
#include <vector>

#include "base/wire.hpp"
#include "code/solver.hpp"

namespace regrow {

/// The start of a question to the cache, which holds the code and all of the inventory.
WireWriter question_about(const Inventory& inventory);

/// The inventory's packets as the solver takes them: originals before searched ones, and those of the fullest
/// nodes first, so that few nodes are asked. Valid until the inventory changes.
std::vector<Held> held_packets(const Inventory& inventory);

/// A solution's reads in the order of their places.
struct RisingReads {
  std::vector<unsigned> packets;
  std::vector<unsigned> places;  ///< Where each of Solution::reads() stands in `packets`.
};
RisingReads rising_reads(const Solution& solution, std::span<const Held> held);

/// The slots of some packets, by node.
std::vector<std::vector<unsigned>> slots_by_node(const Code& code, const std::vector<unsigned>& packets);

inline Place place_of(const Code& code, unsigned packet) {
  return {packet / code.packets(), packet % code.packets()};
}

}  // namespace regrow
