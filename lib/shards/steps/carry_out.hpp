#pragma once

#include "shards/scan/corrections.hpp"
#include "shards/steps/rebuilder.hpp"
#include "shards/steps/tally.hpp"

namespace regrow {

/// Brings message parts to the nodes of this process. The base class serves a process that has all the nodes,
/// and so makes every part itself.
class Exchange {
 public:
  virtual ~Exchange() = default;
  /// Sets every entry of `buffers.parts` that the nodes `here` need for the task.
  virtual void gather(const Task& task, std::span<const NodeReader> here, RepairBuffers& buffers);
  /// Called after the last task, and before any new shard takes the place of an old one.
  virtual void finish() {}
};

/// A node's shards cannot be opened for writing, and nothing has been written yet. The others' searched
/// packets were verified beside packets that this node will not get, so the driver plans again without it.
struct UnwritableNode : Error {
  UnwritableNode(unsigned number, const Error& fault) : Error(fault), node(number) {}
  unsigned node;
};

/// Steps 3 and 4 of one file's plan, for the nodes that are in this process.
class Rebuilding {
 public:
  /// Borrows its arguments, except the nodes' `scans`. All calls throw StalePlan if a node has changed.
  Rebuilding(const FileSchedule& schedule, std::span<const NodeReader> nodes, std::span<const NodeScan> scans,
             Crew crew);

  bool has_work() const;
  /// If shards that are in use would be written to, does every task without writing. A message that is bad
  /// half way through then leaves them untouched.
  void rehearse(Exchange& exchange);
  /// Returns the notes, and the nodes that could not be written, unless it throws UnwritableNode.
  RepairTally carry_out(Exchange& exchange, const OpenWriter& open_writer,
                        const Corrections* corrections = nullptr);

 private:
  void on_each_node(const std::function<void(Rebuilder&)>& work);
  bool can_correct_in_place() const;
  void write_corrections(const Corrections& corrections);
  void run_tasks(Exchange& exchange);

  const FileSchedule& schedule_;
  std::span<const NodeReader> nodes_;
  Crew crew_;
  std::map<unsigned, Rebuilder> rebuilders_;  // By node.
};

}  // namespace regrow
