#include "shards/scan/packet_set.hpp"

namespace regrow {
namespace {

/// How many of `slots`, from the first on, follow one another in one shard.
std::size_t count_neighbours(const Geometry& geometry, std::span<const unsigned> slots) {
  std::size_t count = 1;
  while (count < slots.size() && slots[count] == slots[0] + count && geometry.position_of(slots[count]) > 1)
    ++count;
  return count;
}

}  // namespace

std::optional<unsigned> PacketSet::read(const NodeReader& node, std::uint64_t segment,
                                        std::span<const unsigned> slots) {
  const Geometry& geometry = node.file().geometry;
  records_.resize(node.file().code.packets());
  const std::size_t record_bytes = geometry.record_bytes(segment, 1);
  for (std::size_t first = 0, count = 0; first < slots.size(); first += count) {
    const unsigned slot = slots[first];
    count = count_neighbours(geometry, slots.subspan(first));
    const ShardReader* shard = node.first_copy(geometry.unit_of(slot));
    if (count > 1 && shard != nullptr && shard->suits_long_reads() && node.corrected.checksums.empty()) {
      // Every call of one read asks for the same size, so the memory does not move.
      std::uint8_t* const room = neighbours_.reserve(slots.size() * record_bytes) + first * record_bytes;
      if (shard->read_neighbours(segment, geometry.position_of(slot), {room, count * record_bytes},
                                 std::span(records_).subspan(slot, count)))
        continue;
    }
    for (const unsigned alone : slots.subspan(first, count)) {
      if (!node.read_packet(segment, alone, records_[alone])) return alone;
    }
  }
  return {};
}

}  // namespace regrow
