#pragma once

#include "shards/scan/node_reader.hpp"

namespace regrow {

/// Some packets of one segment of one node, in memory that the next read reuses.
class PacketSet {
 public:
  /// Does what NodeReader::read_packet() does for each of `slots`, with one call for those that are
  /// neighbours in a shard. Returns the first slot whose packet is damaged or gone, if there is one.
  std::optional<unsigned> read(const NodeReader& node, std::uint64_t segment,
                               std::span<const unsigned> slots);
  Record& operator[](unsigned slot) { return records_[slot]; }

 private:
  std::vector<Record> records_;  // By slot.
  Buffer neighbours_;
};

}  // namespace regrow
