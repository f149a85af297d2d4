#include <algorithm>
#include <regrow/repair.hpp>

#include "code/arguments.hpp"
#include "field/elements.hpp"
#include "repair/block.hpp"
#include "repair/checker.hpp"

namespace regrow {
namespace {

struct Census {
  unsigned present = 0;
  unsigned changed = 0;
};

Census census_of(const Inventory& inventory, const Slots& slots) {
  Census census;
  for (unsigned node = 0; node < inventory.code().n(); ++node) {
    for (const unsigned slot : slots) {
      if (inventory.is_lost(node, slot)) continue;
      ++census.present;
      if (!inventory.is_original(node, slot)) ++census.changed;
    }
  }
  return census;
}

}  // namespace

Inventory::Inventory(Code code)
    : code_(std::move(code)), changed_(code_.n() * code_.packets()), lost_(changed_.size()) {}

std::size_t Inventory::index(unsigned node, unsigned slot) const {
  require_index("node", node, code_.n());
  require_index("slot", slot, code_.packets());
  return node * code_.packets() + slot;
}

bool Inventory::is_lost(unsigned node, unsigned slot) const { return lost_[index(node, slot)]; }

bool Inventory::is_original(unsigned node, unsigned slot) const {
  const std::size_t packet = index(node, slot);
  return !lost_[packet] && changed_[packet].empty();
}

std::span<const Element> Inventory::coefficients(unsigned node, unsigned slot) const {
  return is_original(node, slot) ? code_.coefficients(node, slot) : changed_[index(node, slot)];
}

void Inventory::set(unsigned node, unsigned slot, std::span<const Element> coefficients) {
  const std::size_t packet = index(node, slot);
  require_count("coefficients", code_.source_packets(), coefficients.size());
  require_elements(code_.field(), coefficients);
  const bool original = std::ranges::equal(coefficients, code_.coefficients(node, slot));
  changed_[packet] =
      original ? std::vector<Element>() : std::vector(coefficients.begin(), coefficients.end());
  lost_[packet] = false;
}

void Inventory::lose(unsigned node, unsigned slot) {
  const std::size_t packet = index(node, slot);
  changed_[packet].clear();
  lost_[packet] = true;
}

void Inventory::lose_node(unsigned node) {
  for (unsigned slot = 0; slot < code_.packets(); ++slot) lose(node, slot);
}

unsigned Inventory::rank() const {
  unsigned rank = 0;
  for (const Slots& slots : independent_slots(*this)) {
    const Census census = census_of(*this, slots);
    // Original packets are part of an MDS code.
    rank += census.changed > 0 ? Block(*this, slots).rank()
                               : std::min(census.present, source_packets_in(code_, slots));
  }
  return rank;
}

std::vector<Place> Inventory::weak_packets() const {
  std::vector<Place> weak;
  for (const Slots& slots : independent_slots(*this)) {
    if (census_of(*this, slots).changed == 0) continue;
    const auto packets = static_cast<unsigned>(slots.size());
    for (const unsigned row : weak_rows(Block(*this, slots)))
      weak.push_back({row / packets, slots[row % packets]});
  }
  std::ranges::sort(weak, {}, [&](const Place& place) { return index(place.node, place.slot); });
  return weak;
}

}  // namespace regrow
