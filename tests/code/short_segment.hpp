#pragma once

#include <regrow/read_plan.hpp>
#include <regrow/repair.hpp>

#include "code/encoded.hpp"
#include "support/helpers.hpp"

namespace regrow::test {

// A segment of short packets, so that the largest codes are quick too.
class ShortSegment {
 public:
  static constexpr std::size_t bytes = 8;

  explicit ShortSegment(const CodeOptions& options) : code(options) {
    Random random(1);
    encoded = encode_all(code, random_packets(code.source_packets(), bytes, random));
  }

  // Carries out the plan as it comes off the wire. Each node sees only what it is meant to read.
  RepairPlan repair(const Inventory& inventory, const RepairOptions& options = {}) const {
    RepairPlan plan = RepairPlan::deserialize(plan_repair(inventory, options).serialize());
    const unsigned slots = code.packets();
    Packets broadcasts;
    for (const unsigned node : plan.senders()) {
      std::vector<const std::uint8_t*> shown(slots);
      for (const unsigned slot : plan.slots_read_to_send(node)) {
        if (!inventory.is_lost(node, slot)) shown[slot] = encoded[node * slots + slot].data();
      }
      Packets sent(plan.sent_packets(node), Bytes(bytes));
      plan.send(node, shown, outputs_of(sent), bytes);
      broadcasts.insert(broadcasts.end(), sent.begin(), sent.end());
    }
    for (const unsigned node : plan.receivers()) {
      const Packets original(encoded.begin() + node * slots, encoded.begin() + (node + 1) * slots);
      Packets stored = original;
      for (unsigned slot = 0; slot < slots; ++slot) {
        if (inventory.is_lost(node, slot)) stored[slot].assign(bytes, 0xA5);
      }
      plan.rebuild(node, inputs_of(broadcasts), outputs_of(stored), bytes);
      CHECK((stored == original));
    }
    return plan;
  }

  // Makes the wanted packets as the plan says, and checks them.
  ReadPlan read(const Inventory& inventory, const std::vector<Place>& wanted,
                const ReadOptions& options = {}) const {
    ReadPlan plan = plan_read(inventory, wanted, options);
    CHECK(std::ranges::none_of(plan.reads(),
                               [&](Place place) { return inventory.is_lost(place.node, place.slot); }));
    Packets made(wanted.size(), Bytes(bytes, 0xA5));
    plan.transform().apply(inputs_of(packets_at(plan.reads())), outputs_of(made), bytes);
    CHECK((made == packets_at(wanted)));
    return plan;
  }

  Packets packets_at(const std::vector<Place>& places) const {
    Packets packets;
    for (const Place& place : places) packets.push_back(encoded[place.node * code.packets() + place.slot]);
    return packets;
  }

  std::vector<Place> all_of(unsigned node) const {
    std::vector<Place> places(code.packets());
    for (unsigned slot = 0; slot < places.size(); ++slot) places[slot] = {node, slot};
    return places;
  }

  Inventory without(std::span<const unsigned> nodes) const {
    Inventory inventory(code);
    for (const unsigned node : nodes) inventory.lose_node(node);
    return inventory;
  }

  Code code;
  Packets encoded;
};

inline std::size_t reads_of(const RepairPlan& plan) {
  std::size_t reads = 0;
  for (const unsigned node : plan.senders()) reads += plan.slots_read_to_send(node).size();
  return reads;
}

}  // namespace regrow::test
