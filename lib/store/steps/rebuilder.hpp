#pragma once

#include "store/steps/repair_buffers.hpp"
#include "store/steps/shard_writer.hpp"

namespace regrow {

/// Gives a sender's message part for the task in hand. A node asks for its own only in a refresh.
using MessageParts = std::function<MessagePart(unsigned sender)>;

/// Carries out one node's part of a file's plan, from its own packets and the others' message parts alone.
class Rebuilder {
 public:
  /// Borrows `plan` and `node`. Throws StalePlan unless the node is as it reported, or is part of the way
  /// through this same plan.
  Rebuilder(const FilePlan& plan, const NodeReader& node, NodeScan scan);

  /// The tasks in which this node takes part.
  const TaskList& tasks() const { return tasks_; }
  bool has_work() const;
  /// Whether it writes into shards that are in use, rather than only into staged ones.
  bool writes_in_place() const;
  /// Whether each of its corrected packets can be written over its own record.
  bool corrects_in_place() const;
  /// Makes it stage every shard that it writes.
  void stage_all();

  /// Opens the shards. Until then rebuild() only checks.
  void start(FileSystem& files);
  /// Checks every packet that was sent and every packet that it rebuilds, then writes what the node lacks.
  /// Threads may run different tasks at once, each with its own buffers.
  void rebuild(const Task& task, const MessageParts& message_parts, RepairBuffers& buffers) const;
  void write_corrected(std::uint64_t segment, unsigned slot, const Record& record) const;
  void sync() const;
  void commit(Notes& notes);

 private:
  void compare(const SegmentPlan& segment_plan, const SegmentReport& segment_report, std::uint64_t segment);
  PacketId rebuilt_id(const SegmentPlan& segment_plan, std::size_t index) const;
  Summed find_table(const Task& task, const SegmentReport& segment_report, const MessageParts& message_parts,
                    RepairBuffers& buffers) const;
  std::uint8_t* rebuild_packets(const Task& task, ByteView table, const MessageParts& message_parts,
                                RepairBuffers& buffers) const;

  const NodeReader& node_;
  NodeScan scan_;
  TaskList tasks_;
  std::vector<bool> needs_writing_;                    // By unit.
  std::vector<std::unique_ptr<ShardWriter>> writers_;  // By unit; empty until start().
};

}  // namespace regrow
