#pragma once

#include <regrow/repair.hpp>
#include <string>
#include <vector>

namespace regrow {

/// The nodes that take less than a full part in a repair. Each list rises.
struct Absences {
  Absences() = default;
  /// Refuses a node that the code does not have.
  Absences(const Inventory& inventory, const RepairOptions& options);

  std::vector<unsigned> unrepaired;  ///< Skipped or away: what they have lost stays lost.
  std::vector<unsigned> away;        ///< They send nothing, but every rank must hold with their packets.
  /// Unrepaired nodes of which the inventory holds nothing. They may return with any packets.
  std::vector<unsigned> unknown;

  bool operator==(const Absences&) const = default;
};

/// The inventory with all packets of those nodes lost.
Inventory without_nodes(Inventory inventory, const std::vector<unsigned>& nodes);

/// "node 3", "nodes 3 and 5", "nodes 1, 3 and 5". There is at least one.
std::string nodes_in_words(const std::vector<unsigned>& nodes);

}  // namespace regrow
