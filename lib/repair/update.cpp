// Writes to source packets. A code is linear, so a packet changes by its weight for the source packet times
// that one's change, and those weights are a part of the encoding.
#include <algorithm>
#include <map>
#include <regrow/update_plan.hpp>

#include "base/arguments.hpp"
#include "code/design.hpp"

namespace regrow {
namespace {

// A row for each packet of the nodes from `first` up to `end`, as it was encoded, and a column for each of
// the source packets. Only the packets of its own block depend on one.
Matrix original_weights(const Code& code, std::span<const unsigned> sources, unsigned first, unsigned end) {
  const unsigned packets = code.packets();
  const unsigned slots = design_of(code).block_slots;
  const unsigned block_sources = code.source_packets() / (packets / slots);
  Matrix weights(code.field(), std::size_t{end - first} * packets, sources.size());
  const auto set = [&](unsigned packet, std::size_t column, Element weight) {
    if (packet / packets >= first && packet / packets < end)
      weights(packet - first * packets, column) = weight;
  };
  std::map<unsigned, std::vector<unsigned>> columns_of_block;
  for (unsigned column = 0; column < sources.size(); ++column) {
    set(sources[column], column, 1);
    columns_of_block[sources[column] % packets / slots].push_back(column);
  }
  if (end * packets <= code.source_packets()) return weights;

  for (const auto& [block, columns] : columns_of_block) {
    std::vector<unsigned> inputs;
    for (const unsigned column : columns) {
      inputs.push_back(sources[column] / packets * slots + sources[column] % slots);
    }
    const Matrix parity = CodeInternals::block_encoder(code).part(inputs).matrix();
    for (unsigned row = 0; row < parity.rows(); ++row) {
      const unsigned in_block = block_sources + row;
      const unsigned packet = in_block / slots * packets + block * slots + in_block % slots;
      for (std::size_t i = 0; i < columns.size(); ++i) set(packet, columns[i], parity(row, i));
    }
  }
  return weights;
}

struct PacketWrites {
  std::vector<Place> places;
  Transform transform;
};

PacketWrites prepare_writes(const Inventory& inventory, std::span<const unsigned> sources, unsigned first,
                            unsigned end) {
  const Code& code = inventory.code();
  std::vector<bool> listed(code.source_packets());
  for (const unsigned source : sources) {
    require_index("source packet", source, code.source_packets());
    if (listed[source]) refuse("source packet ", source, " is listed twice");
    listed[source] = true;
  }
  Matrix weights = original_weights(code, sources, first, end);
  std::vector<Place> places;
  std::vector<Element> elements;
  for (unsigned row = 0; row < weights.rows(); ++row) {
    const Place place = {first + row / code.packets(), row % code.packets()};
    if (inventory.is_lost(place.node, place.slot)) continue;
    const std::span<Element> of_packet = weights.row(row);
    if (!inventory.is_original(place.node, place.slot)) {
      const std::span<const Element> held = inventory.coefficients(place.node, place.slot);
      std::ranges::transform(sources, of_packet.begin(), [&](unsigned source) { return held[source]; });
    }
    if (std::ranges::all_of(of_packet, [](Element weight) { return weight == 0; })) continue;
    places.push_back(place);
    elements.insert(elements.end(), of_packet.begin(), of_packet.end());
  }
  const Matrix matrix(code.field(), places.size(), sources.size(), elements);
  return {std::move(places), Transform(matrix)};
}

}  // namespace

UpdatePlan plan_update(const Inventory& inventory, std::span<const unsigned> source_packets) {
  PacketWrites writes = prepare_writes(inventory, source_packets, 0, inventory.code().n());
  return {std::move(writes.places), std::move(writes.transform)};
}

void update_packets(const Inventory& inventory, unsigned node, unsigned source_packet,
                    const std::uint8_t* change, Outputs stored, std::size_t bytes) {
  require_index("source packet", source_packet, inventory.code().source_packets());
  require_count("packets of the node", inventory.code().packets(), stored.size());
  require_index("node", node, inventory.code().n());
  const PacketWrites writes = prepare_writes(inventory, {&source_packet, 1}, node, node + 1);
  std::vector<std::uint8_t*> touched(writes.places.size());
  for (std::size_t i = 0; i < touched.size(); ++i) touched[i] = stored[writes.places[i].slot];
  writes.transform.accumulate({&change, 1}, touched, bytes);
}

}  // namespace regrow
