#include "repair/model/absences.hpp"

#include "base/arguments.hpp"
#include "base/lists.hpp"

namespace regrow {
namespace {

bool holds_nothing(const Inventory& inventory, unsigned node) {
  for (unsigned slot = 0; slot < inventory.code().packets(); ++slot) {
    if (!inventory.is_lost(node, slot)) return false;
  }
  return true;
}

}  // namespace

Absences::Absences(const Inventory& inventory, const RepairOptions& options) {
  const unsigned nodes = inventory.code().n();
  for (const unsigned node : options.skip) require_index("node", node, nodes);
  for (const unsigned node : options.away) require_index("node", node, nodes);
  for (unsigned node = 0; node < nodes; ++node) {
    if (contains(options.away, node)) {
      away.push_back(node);
    } else if (!contains(options.skip, node)) {
      continue;
    }
    unrepaired.push_back(node);
    if (holds_nothing(inventory, node)) unknown.push_back(node);
  }
}

Inventory without_nodes(Inventory inventory, const std::vector<unsigned>& nodes) {
  for (const unsigned node : nodes) inventory.lose_node(node);
  return inventory;
}

std::string nodes_in_words(const std::vector<unsigned>& nodes) {
  std::string words = concat(nodes.size() == 1 ? "node " : "nodes ", nodes.front());
  for (std::size_t i = 1; i < nodes.size(); ++i)
    words += concat(i + 1 == nodes.size() ? " and " : ", ", nodes[i]);
  return words;
}

}  // namespace regrow
