// The erasure layer of an object store, on its own buffers. Each node keeps its packets end to end.
#include <algorithm>
#include <iostream>
#include <regrow/regrow.hpp>
#include <utility>

constexpr std::size_t packet = 4096;
using Nodes = std::vector<regrow::Bytes>;

/// Fills `out` with `length` bytes from `offset` of each wanted packet, and returns the bytes fetched.
std::size_t read_packets(const Nodes& nodes, const regrow::Inventory& inventory,
                         const std::vector<regrow::Place>& wanted, std::size_t offset, std::size_t length,
                         regrow::Bytes& out) {
  const regrow::ReadPlan plan = regrow::plan_read(inventory, wanted);
  std::vector<regrow::Bytes> replies;
  std::vector<const std::uint8_t*> inputs;
  std::size_t fetched = 0;
  for (const regrow::SlotRun& run : plan.runs()) {  // One ranged request for each.
    const std::uint8_t* first = &nodes[run.node].at(run.first_slot * packet + offset);
    replies.emplace_back(first, first + (run.slots - 1) * packet + length);
    fetched += replies.back().size();
    for (unsigned i = 0; i < run.slots; ++i) inputs.push_back(&replies.back()[i * packet]);
  }
  out.resize(wanted.size() * length);
  std::vector<std::uint8_t*> outputs(wanted.size());
  for (std::size_t i = 0; i < outputs.size(); ++i) outputs[i] = &out[i * length];
  plan.transform().apply(inputs, outputs, length);
  return fetched;
}

int main() {
  const regrow::Code code({.n = 14, .k = 10, .depth = 4});
  Nodes nodes(code.n(), regrow::Bytes(code.packets() * packet));
  std::vector<std::uint8_t*> packets;
  for (regrow::Bytes& node : nodes) {
    for (unsigned slot = 0; slot < code.packets(); ++slot) packets.push_back(&node[slot * packet]);
  }
  for (std::size_t i = 0; i < code.source_packets() * packet; ++i) {  // The first k nodes hold the object.
    packets[i / packet][i % packet] = static_cast<std::uint8_t>(i * i / 4099);
  }
  const regrow::Outputs all = packets;
  code.encode(all.first(code.source_packets()), all.subspan(code.source_packets()), packet);

  const regrow::Bytes lost = std::exchange(nodes[3], {});
  regrow::Inventory inventory(code);
  inventory.lose_node(3);

  regrow::Bytes piece;
  const std::size_t for_piece = read_packets(nodes, inventory, {{3, 7}}, 1000, 100, piece);
  std::cout << "a degraded read of 100 bytes fetched " << for_piece << '\n';
  std::vector<regrow::Place> whole_node(code.packets());
  for (unsigned slot = 0; slot < code.packets(); ++slot) whole_node[slot] = {3, slot};
  const std::size_t for_node = read_packets(nodes, inventory, whole_node, 0, packet, nodes[3]);
  std::cout << "rebuilding " << lost.size() << " bytes fetched " << for_node << '\n';

  const bool right = nodes[3] == lost && std::equal(piece.begin(), piece.end(), &lost[7 * packet + 1000]);
  return right && 4 * for_node == 13 * lost.size() ? 0 : 1;  // 3.25, where Reed-Solomon fetches 10.
}
