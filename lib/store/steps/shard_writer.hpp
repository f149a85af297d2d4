#pragma once

#include "store/io/staged_file.hpp"
#include "store/scan/scan.hpp"

namespace regrow {

/// One shard under repair. Lost records are written in place, which cannot harm the others. A shard that
/// must be rewritten is staged instead, and replaces the old one only at commit().
class ShardWriter {
 public:
  /// Borrows its arguments. A staged shard starts with a copy of every record that survives, whole or
  /// damaged, and of every corrected packet.
  ShardWriter(FileSystem& files, const NodeReader& node, const NodeScan& scan, unsigned unit);

  /// Threads may write different records at once.
  void write(const RecordBatch& records) const;
  void sync() const { target().sync(); }
  void commit(Notes& notes);

 private:
  File& target() const { return staged_ ? staged_->file() : *in_place_; }
  /// Where the shard goes if its name is a link, as for a unit on a disk of its own.
  std::optional<std::string> find_link_target() const;
  void copy_record(std::uint64_t segment, unsigned position, Record& record) const;
  void copy_damaged(Segments segments, const SegmentReport& segment_report) const;
  void copy_survivors(const NodeReport& report) const;
  std::string free_path(Notes& notes) const;
  void move_aside(const std::string& path, Notes& notes) const;

  FileSystem& files_;
  const NodeReader& node_;
  unsigned unit_;
  ShardRepair shard_repair_;
  std::unique_ptr<File> in_place_;
  std::optional<std::string> link_target_;
  std::optional<StagedFile> staged_;
  Grant grant_;
};

}  // namespace regrow
