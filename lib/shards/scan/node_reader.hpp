#pragma once

#include <functional>

#include "shards/format/report.hpp"
#include "shards/scan/node_location.hpp"
#include "shards/scan/shard_reader.hpp"

namespace regrow {

/// Packets whose records are damaged, and whose bytes can be worked out with the other nodes' help.
struct CorrectedPackets {
  std::map<std::pair<std::uint64_t, unsigned>, std::uint64_t> checksums;  ///< By segment and slot.
  std::function<bool(std::uint64_t segment, unsigned slot, Record& record)> read;
};

/// Reads one node's records of one file, from whichever copy of a shard has them. Threads may share one.
class NodeReader {
 public:
  /// Borrows `file`.
  NodeReader(FileSystem& files, const StoredFile& file, NodeLocation location);
  /// A node that lies in no folder, and holds only what add_shard() gives it.
  NodeReader(const StoredFile& file, unsigned node);
  /// `name` is what notes call the shard.
  void add_shard(unsigned unit, std::string name, std::unique_ptr<File> shard);
  /// For a node that is away, once it has been scanned: from now on it holds nothing.
  void close() { copies_ = decltype(copies_)(copies_.size()); }

  const StoredFile& file() const { return *file_; }
  const NodeLocation& location() const { return location_; }
  unsigned node() const { return location_.node; }
  /// The number in the code of the packet in `slot`.
  unsigned packet_number(unsigned slot) const { return node() * file_->code.packets() + slot; }
  /// The shards that it has for a unit, the best first.
  std::span<const std::unique_ptr<ShardReader>> copies(unsigned unit) const { return copies_[unit]; }
  bool has_duplicates() const;
  /// Null if the unit has no shard.
  const ShardReader* first_copy(unsigned unit) const;

  /// These return false if the record is damaged or gone.
  bool read(std::uint64_t segment, unsigned unit, unsigned position, Search search, Record& record) const;
  bool read_table(std::uint64_t segment, unsigned unit, Search search, Record& record) const {
    return read(segment, unit, 0, search, record);
  }
  bool read_stored_packet(std::uint64_t segment, unsigned slot, Search search, Record& record) const {
    return read(segment, file_->geometry.unit_of(slot), file_->geometry.position_of(slot), search, record);
  }
  /// Like read_stored_packet() with a search, but gives a corrected packet in place of its damaged record.
  bool read_packet(std::uint64_t segment, unsigned slot, Record& record) const;
  std::optional<DamagedRecord> read_damaged_packet(std::uint64_t segment, unsigned slot,
                                                   Buffer& buffer) const;

  /// The id of a packet in `slot` whose coefficients have this checksum.
  PacketId packet_id(unsigned slot, std::uint64_t coefficient_checksum) const;
  /// The segments of which it may hold a record, in rising order.
  std::vector<Segments> extent() const;

  CorrectedPackets corrected;  ///< Set by Corrections, before threads share the reader.

 private:
  const StoredFile* file_;
  NodeLocation location_;
  std::vector<std::vector<std::unique_ptr<ShardReader>>> copies_;  // By unit.
};

std::vector<NodeReader> open_nodes(FileSystem& files, const StoredFile& file,
                                   std::vector<NodeLocation> locations);

}  // namespace regrow
