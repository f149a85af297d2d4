#include "repair/model/block.hpp"

#include <algorithm>
#include <numeric>

#include "base/lists.hpp"
#include "matrix/elimination.hpp"

namespace regrow {

std::vector<unsigned> first_numbers(std::size_t count) {
  std::vector<unsigned> numbers(count);
  std::iota(numbers.begin(), numbers.end(), 0U);
  return numbers;
}

unsigned source_packets_in(const Code& code, const Slots& slots) {
  return code.layout() == Layout::dense ? code.source_packets()
                                        : code.k() * static_cast<unsigned>(slots.size());
}

std::vector<Slots> independent_slots(const Inventory& inventory) {
  const Code& code = inventory.code();
  const unsigned packets = code.packets();
  Slots first_of = first_numbers(packets);
  if (code.layout() == Layout::dense) return {first_of};
  for (unsigned& first : first_of) first -= first % design_of(code).block_slots;

  for (unsigned node = 0; node < code.n(); ++node) {
    for (unsigned slot = 0; slot < packets; ++slot) {
      if (inventory.is_original(node, slot)) continue;
      const auto coefficients = inventory.coefficients(node, slot);
      for (std::size_t first = 0; first < coefficients.size(); first += packets) {
        for (unsigned stripe = 0; stripe < packets; ++stripe) {
          if (coefficients[first + stripe] == 0 || first_of[stripe] == first_of[slot]) continue;
          const auto [low, high] = std::minmax({first_of[stripe], first_of[slot]});
          std::replace(first_of.begin(), first_of.end(), high, low);
        }
      }
    }
  }

  std::vector<Slots> parts(packets);
  for (unsigned slot = 0; slot < packets; ++slot) parts[first_of[slot]].push_back(slot);
  std::erase_if(parts, [](const Slots& part) { return part.empty(); });
  return parts;
}

Block::Block(const Inventory& inventory, const Slots& slots, Absences of_repair)
    : code(inventory.code()),
      design(&design_of(inventory.code())),
      packets(static_cast<unsigned>(slots.size())),
      rows(inventory.code().field(), design->n * slots.size(), source_packets_in(inventory.code(), slots)),
      absences(std::move(of_repair)) {
  states.reserve(rows.size());
  for (unsigned node = 0; node < nodes(); ++node) {
    const bool unrepaired = contains(absences.unrepaired, node);
    for (unsigned slot = 0; !unrepaired && slot < design->packets; ++slot) {
      wanted_in_segment += inventory.is_lost(node, slot) ? 1 : 0;
    }
    for (const unsigned slot : slots) {
      const std::size_t row = states.size();
      auto coefficients = inventory.coefficients(node, slot);
      if (coefficients.empty()) {
        coefficients = code.coefficients(node, slot);
        states.push_back(unrepaired ? PacketState::absent : PacketState::wanted);
      } else {
        states.push_back(inventory.is_original(node, slot) ? PacketState::original : PacketState::changed);
      }

      if (packets == design->packets) {
        rows.assign(row, coefficients);
        continue;
      }
      std::size_t column = 0;
      for (std::size_t first = 0; first < coefficients.size(); first += design->packets) {
        for (const unsigned stripe : slots) rows.set(row, column++, coefficients[first + stripe]);
      }
    }
  }
}

bool Block::is_away(unsigned node) const { return contains(absences.away, node); }

Slots Block::survivors(unsigned node) const {
  Slots slots;
  for (unsigned slot = 0; slot < packets; ++slot) {
    if (present(node * packets + slot)) slots.push_back(slot);
  }
  return slots;
}

Slots Block::slots_in(PacketState state, unsigned node) const {
  Slots slots;
  for (unsigned slot = 0; slot < packets; ++slot) {
    if (states[node * packets + slot] == state) slots.push_back(slot);
  }
  return slots;
}

std::vector<unsigned> Block::nodes_with(PacketState state) const {
  std::vector<unsigned> found;
  for (unsigned node = 0; node < nodes(); ++node) {
    const PacketState* first = &states[node * packets];
    if (std::find(first, first + packets, state) != first + packets) found.push_back(node);
  }
  return found;
}

Rows Block::rows_of(unsigned node, const Slots& slots) const {
  Rows selected(field(), slots.size(), rows.columns());
  for (std::size_t i = 0; i < slots.size(); ++i) selected.copy(i, rows, node * packets + slots[i]);
  return selected;
}

unsigned Block::rank() const {
  Basis basis(field(), rows.columns());
  for (unsigned row = 0; row < rows.size(); ++row) {
    if (present(row)) basis.add(rows, row);
  }
  return basis.rank();
}

Rows Block::broadcasts(const std::vector<Recipe::Send>& sends) const {
  Rows all(field(), 0, rows.columns());
  for (const Recipe::Send& send : sends) all.append(rows_of(send.node, send.reads).mixed(send.mix));
  return all;
}

Block Block::after(const Recipe& recipe) const {
  Block repaired = *this;
  Rows inputs = broadcasts(recipe.sends);
  const std::size_t heard = inputs.size();
  for (const Recipe::Rebuild& rebuild : recipe.rebuilds) {
    inputs.resize(heard);
    inputs.append(rows_of(rebuild.node, rebuild.reads));
    const Rows rebuilt = inputs.mixed(rebuild.mix);
    for (std::size_t i = 0; i < rebuilt.size(); ++i) {
      const unsigned row = rebuild.node * packets + rebuild.slots[i];
      const bool restored = !present(row) && rows.equals(row, rebuilt, i);
      repaired.states[row] = restored ? PacketState::original : PacketState::changed;
      repaired.rows.copy(row, rebuilt, i);
    }
  }
  return repaired;
}

}  // namespace regrow
