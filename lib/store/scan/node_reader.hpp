#pragma once

#include "store/find/site.hpp"
#include "store/format/report.hpp"
#include "store/scan/shard_reader.hpp"

namespace regrow {

/// Reads one node's records of one file, from whichever copy of a shard has them. Threads may share one.
class NodeReader {
 public:
  /// Borrows `file`.
  NodeReader(FileSystem& files, const StoredFile& file, Site site);

  const StoredFile& file() const { return *file_; }
  const Site& site() const { return site_; }
  unsigned node() const { return site_.node; }
  /// Null if the unit has no shard.
  const ShardReader* first_copy(unsigned unit) const;

  /// These return false if the record is damaged or gone.
  bool read_table(std::uint64_t segment, unsigned unit, Search search, Record& record) const {
    return read(segment, unit, 0, search, record);
  }
  bool read_packet(std::uint64_t segment, unsigned slot, Search search, Record& record) const {
    return read(segment, file_->geometry.unit_of(slot), file_->geometry.position_of(slot), search, record);
  }

  /// The mark of a packet in `slot` whose coefficients have this checksum.
  Mark mark(unsigned slot, std::uint64_t coefficient_checksum) const;
  /// The segments of which it may hold a record, in rising order.
  std::vector<Segments> extent() const;

 private:
  bool read(std::uint64_t segment, unsigned unit, unsigned position, Search search, Record& record) const;

  const StoredFile* file_;
  Site site_;
  std::vector<std::vector<std::unique_ptr<ShardReader>>> copies_;  // By unit.
  std::vector<std::uint64_t> original_checksums_;                  // By slot.
};

std::vector<NodeReader> open_nodes(FileSystem& files, const StoredFile& file, std::vector<Site> sites);

}  // namespace regrow
