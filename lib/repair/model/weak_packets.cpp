#include "repair/model/weak_packets.hpp"

#include <algorithm>

#include "base/cache.hpp"
#include "matrix/elimination.hpp"
#include "repair/model/checker.hpp"
#include "repair/model/inventory.hpp"
#include "repair/model/signature.hpp"

namespace regrow {
namespace {

constexpr std::size_t faults_at_once = 1024;

// Gives up just enough of the fault's dependent packets, on the nodes that are in most faults.
void drop_dependents(Block& block, Fault fault, const std::vector<unsigned>& faults_of_node,
                     std::vector<unsigned>& dropped) {
  const unsigned excess = shortfall(block, fault);
  if (excess == 0) return;
  std::ranges::stable_sort(fault.rows, {}, [&](unsigned row) { return faults_of_node[row / block.packets]; });
  Basis basis(block.field(), block.rows.columns());
  std::vector<unsigned> dependents;
  for (const unsigned row : fault.rows) {
    if (block.present(row) && !basis.add(block.rows, row)) dependents.push_back(row);
  }
  for (const unsigned row : std::span(dependents).last(excess)) {
    block.states[row] = PacketState::wanted;
    dropped.push_back(row);
  }
}

void drop_causes(Block& block, const std::vector<Fault>& faults, std::vector<unsigned>& dropped) {
  std::vector<unsigned> faults_of_node(block.nodes());
  for (const Fault& fault : faults) {
    for (const unsigned node : fault.nodes) ++faults_of_node[node];
  }
  for (const Fault& fault : faults) drop_dependents(block, fault, faults_of_node, dropped);
}

// The brief survey meets faults all over the block, and so picks better packets to drop than the first
// faults of the full one would.
std::vector<unsigned> surveyed_weak_rows(Block block) {
  std::vector<unsigned> weak;
  for (const Survey survey : {Survey::brief, Survey::full}) {
    for (bool done = false; !done;) {
      const SurveyResult result = survey_faults(block, survey, faults_at_once);
      drop_causes(block, result.faults, weak);
      done = result.complete || result.faults.empty();
    }
  }
  return weak;
}

std::vector<unsigned> weak_rows(Block block) {
  const Design& design = *block.design;
  if (design.options.sampled && !design.verifiable(block.field().width()) && has_unsigned_packets(block)) {
    return surveyed_weak_rows(std::move(block));
  }
  std::vector<unsigned> weak;
  while (true) {
    const auto faults = find_faults(block, {block.nodes_with(PacketState::changed), {}}, faults_at_once);
    if (faults.empty()) return weak;
    drop_causes(block, faults, weak);
  }
}

bool holds_searched_packets(const Inventory& inventory, const Slots& slots) {
  for (unsigned node = 0; node < inventory.code().n(); ++node) {
    for (const unsigned slot : slots) {
      if (!inventory.is_original(node, slot) && !inventory.is_lost(node, slot)) return true;
    }
  }
  return false;
}

std::vector<Place> check_every_block(const Inventory& inventory) {
  std::vector<Place> weak;
  for (const Slots& slots : independent_slots(inventory)) {
    if (!holds_searched_packets(inventory, slots)) continue;
    const auto packets = static_cast<unsigned>(slots.size());
    for (const unsigned row : weak_rows(Block(inventory, slots))) {
      weak.push_back({row / packets, slots[row % packets]});
    }
  }
  std::ranges::sort(weak, {}, [](const Place& place) { return std::pair(place.node, place.slot); });
  return weak;
}

}  // namespace

std::vector<Place> find_weak_packets(const Inventory& inventory) {
  if (!holds_searched_packets(inventory, first_numbers(inventory.code().packets()))) return {};
  return *cached<std::vector<Place>>(
      question_about(inventory).take(), [&] { return check_every_block(inventory); },
      [](const std::vector<Place>& weak) { return weak.capacity() * sizeof(Place); });
}

}  // namespace regrow
