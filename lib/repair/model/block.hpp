#pragma once

#include <regrow/repair.hpp>
#include <vector>

#include "code/design.hpp"
#include "matrix/rows.hpp"
#include "repair/model/absences.hpp"
#include "repair/model/recipe.hpp"

namespace regrow {

using Slots = std::vector<unsigned>;

/// 0 .. count - 1.
std::vector<unsigned> first_numbers(std::size_t count);

/// The finest partition of the slots in which no packet mixes the source packets of two parts. Each part is
/// a code of its own: a stripe or a layered block, several of them after a repair, or all of a dense code.
std::vector<Slots> independent_slots(const Inventory& inventory);

unsigned source_packets_in(const Code& code, const Slots& slots);

enum class PacketState : std::uint8_t {
  original,  ///< Present, as encoded.
  changed,   ///< Present, with other coefficients.
  wanted,    ///< Lost, and to be rebuilt.
  absent,    ///< Lost, and to stay so.
};

/// The packets in some independent slots of all nodes, over those slots' source packets only. Within a
/// block, and in recipes for it, slots are numbered from 0, and slot s of node i is row i * packets + s.
struct Block {
  /// The lost packets of unrepaired nodes are absent; the others are wanted.
  Block(const Inventory& inventory, const Slots& slots, Absences of_repair = {});

  Code code;
  const Design* design;
  unsigned packets;  ///< Of each node.
  std::vector<PacketState> states;
  Rows rows;                       ///< The row of a lost packet is that of the original.
  unsigned wanted_in_segment = 0;  ///< In this block and all others.
  Absences absences;

  unsigned nodes() const { return design->n; }
  Field field() const { return rows.field(); }
  bool present(unsigned row) const {
    return states[row] == PacketState::original || states[row] == PacketState::changed;
  }
  bool is_away(unsigned node) const;
  Slots survivors(unsigned node) const;
  /// The survivors, unless the node is away.
  Slots sendable(unsigned node) const { return is_away(node) ? Slots() : survivors(node); }
  Slots slots_in(PacketState state, unsigned node) const;
  std::vector<unsigned> nodes_with(PacketState state) const;
  Rows rows_of(unsigned node, const Slots& slots) const;
  /// The rank of the packets that are present.
  unsigned rank() const;

  Rows broadcasts(const std::vector<Recipe::Send>& sends) const;
  /// The block once the recipe has been carried out. Rebuilt packets count as changed unless they are the
  /// originals of lost ones.
  Block after(const Recipe& recipe) const;

  bool operator==(const Block&) const = default;
};

}  // namespace regrow
