#pragma once

#include "store/mend/shard_writer.hpp"
#include "store/mend/workbench.hpp"

namespace regrow {

/// Gives a sender's parcel for the task in hand. A node asks for its own only in a refresh.
using Parcels = std::function<Parcel(unsigned sender)>;

/// Carries out one node's part of a file's plan, from its own packets and the others' parcels alone.
class Rebuilder {
 public:
  /// Borrows `plan` and `node`. Throws StalePlan unless the node is as it reported, or is part of the way
  /// through this same plan.
  Rebuilder(const FilePlan& plan, const NodeReader& node, NodeScan scan);

  /// The tasks in which this node takes part.
  const Schedule& schedule() const { return schedule_; }
  bool has_work() const;
  /// Whether it writes into shards that are in use, rather than only into staged ones.
  bool writes_in_place() const;

  /// Opens the shards. Until then rebuild() only checks.
  void start(FileSystem& files);
  /// Checks every packet that was sent and every packet that it rebuilds, then writes what the node lacks.
  /// Threads may run different tasks at once, each with its own workbench.
  void rebuild(const Task& task, const Parcels& parcels, Workbench& bench) const;
  void commit(Notes& notes);

 private:
  void compare(const Step& step, const Holding& holding, std::uint64_t segment);
  Mark rebuilt_mark(const Step& step, std::size_t index) const;
  Summed find_table(const Task& task, const Holding& holding, const Parcels& parcels, Workbench& bench) const;
  std::uint8_t* rebuild_packets(const Task& task, ByteView table, const Parcels& parcels,
                                Workbench& bench) const;

  const NodeReader& node_;
  NodeScan scan_;
  Schedule schedule_;
  std::vector<bool> needs_writing_;                    // By unit.
  std::vector<std::unique_ptr<ShardWriter>> writers_;  // By unit; empty until start().
};

}  // namespace regrow
