#pragma once

#include <atomic>

#include "shards/io/refusal.hpp"
#include "shards/scan/scan.hpp"
#include "shards/steps/repair_buffers.hpp"
#include "shards/steps/shard_writer.hpp"

namespace regrow {

/// Carries out one node's part of a file's plan, from its own packets and the others' message parts alone.
class Rebuilder {
 public:
  /// Borrows `schedule` and `node`. Throws StalePlan unless the node is as it reported, or is part of the way
  /// through this same plan.
  Rebuilder(const FileSchedule& schedule, const NodeReader& node, NodeScan scan);

  bool has_work() const { return contains(needs_writing_, true); }
  /// Whether it writes into shards that are in use, rather than only into new ones.
  bool writes_in_place() const;
  /// Whether the unit's shard is to be replaced by a new file.
  bool writes_anew(unsigned unit) const { return scan_.shard_repair[unit] == ShardRepair::rewrite; }
  /// Makes it write anew every shard that it writes.
  void write_all_anew() { std::ranges::fill(scan_.shard_repair, ShardRepair::rewrite); }

  /// Opens the shards. Until then rebuild() only checks.
  void start(const OpenWriter& open_writer);
  /// Step 4 for one task: rebuilds from `buffers.parts`, checks the new packets, and writes what the node
  /// lacks. Threads may run different tasks at once, each with its own buffers.
  void rebuild(const Task& task, RepairBuffers& buffers) const;
  void write_packet(std::uint64_t segment, unsigned slot, const Summed& coefficients,
                    const Summed& payload) const;
  void sync() const;
  void commit(Notes& notes);

  /// Runs `work` unless the node has dropped out, which it does at the first fault of its disk. The others go
  /// on, and that leaves the store as a crash would.
  template <class Work>
  void guard(const Work& work) {
    if (has_dropped_out_) return;
    std::optional<Error> fault = medium_fault_of(work);
    if (fault && !has_dropped_out_.exchange(true)) fault_ = std::move(fault);
  }
  /// Ask once the threads have finished.
  const std::optional<Error>& fault() const { return fault_; }

 private:
  void compare(const SegmentRoutine& routine, const SegmentReport& held, std::uint64_t segment);
  void copy_survivors(unsigned unit) const;
  void copy_record(std::uint64_t segment, unsigned unit, unsigned position, Record& record) const;
  void copy_damaged(Segments segments, unsigned slot) const;
  void write_table(std::uint64_t segment, unsigned unit, const Summed& table) const;
  Summed find_table(const Task& task, const SegmentReport& held, RepairBuffers& buffers) const;
  std::vector<std::uint8_t*> make_packets(const Task& task, const SlotRows& wanted,
                                          RepairBuffers& buffers) const;
  [[noreturn]] void blame_wrong_packet(const Task& task, ByteView table, RepairBuffers& buffers) const;

  const FileSchedule& schedule_;
  const Geometry& geometry_ = schedule_.file.geometry;
  const NodeReader& node_;
  NodeScan scan_;
  std::vector<bool> needs_writing_;                    // By unit.
  std::vector<std::unique_ptr<ShardWriter>> writers_;  // By unit; empty until start().
  std::atomic<bool> has_dropped_out_ = false;
  std::optional<Error> fault_;
};

}  // namespace regrow
