#pragma once

#include "shards/catalog/catalog.hpp"
#include "shards/steps/carry_out.hpp"

// The model. Every repair of a file is the same four steps. (1) Each node scans its shards and reports what
// it holds. (2) The reports become a plan, with one RepairPlan for each state that the segments are in. (3)
// For each segment, the helpers make their message parts. (4) The damaged nodes rebuild from those, check the
// new packets, and write them.
//
// The driver below takes a file through the steps, and is alone in deciding what happens when one fails. It
// reaches the nodes through a Carrier, so it is the same for buffers, for folders and for the ranks of a
// cluster. steps.hpp offers the steps one by one, for callers who carry the reports, plans and messages
// themselves.
namespace regrow {

/// The nodes of one file. By default their shards are scanned and rebuilt in this process.
class Carrier {
 public:
  virtual ~Carrier() = default;

  /// Opens the shards of every node, as they are now.
  virtual std::vector<NodeReader> open() = 0;
  virtual OpenWriter writers() = 0;
  /// Step 1.
  virtual std::vector<NodeScan> scan(std::span<const NodeReader> nodes, bool quick, Crew crew) {
    return scan_nodes(nodes, crew, {.quick = quick});
  }
  /// Steps 3 and 4, as Rebuilding::carry_out() does them.
  virtual RepairTally carry_out(const FileSchedule& schedule, std::span<const NodeReader> nodes,
                                std::span<const NodeScan> scans, const Corrections& corrections, Crew crew);
};

/// For shards that are the caller's buffers. Those are only read: a shard that changes is made anew in
/// `repaired`, so an error leaves them as they were.
class BufferCarrier final : public Carrier {
 public:
  /// Borrows `found`.
  explicit BufferCarrier(const FoundFile& found) : found_(found) {}

  std::vector<NodeReader> open() override;
  /// Only for a code of one unit.
  OpenWriter writers() override;

  std::map<unsigned, Bytes> repaired;  ///< By node.

 private:
  const FoundFile& found_;
};

FileHealth verify_one_file(Carrier& carrier, Crew crew, Notes& notes);

/// Runs the four steps. It starts again from a full scan if the plan goes stale, and without a node that
/// proves unwritable. `older_survives` is as for plan_file().
RepairTally repair_one_file(Carrier& carrier, RepairOptions options, bool older_survives, Crew crew);

/// One plan replaces only as many searched packets as is safe. So this runs `pass`, a whole repair, until a
/// refresh has no more to do. The tally is finished.
RepairTally repeat_until_refreshed(const RepairOptions& options, const std::function<RepairTally()>& pass);

}  // namespace regrow
