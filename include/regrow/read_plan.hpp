#pragma once

#include <regrow/export.h>

#include <regrow/repair.hpp>
#include <regrow/transform.hpp>
#include <span>
#include <vector>

namespace regrow {

// Qt defines `slots` as a macro.
#pragma push_macro("slots")
#undef slots

/// Consecutive slots of one node. If a node keeps its packets end to end, that is one range of bytes.
struct SlotRun {
  unsigned node = 0;        ///< Whose they are.
  unsigned first_slot = 0;  ///< The lowest of them.
  unsigned slots = 0;       ///< How many they are.

  /// The same as `slots`, for a program in which that word is a macro.
  unsigned count() const noexcept { return slots; }
  bool operator==(const SlotRun&) const = default;  ///< Member by member.
};

#pragma pop_macro("slots")

/// What plan_read() is to prefer.
struct ReadOptions {
  /// What it costs to fetch one packet of each node, in any unit: n finite numbers, none below zero. Empty if
  /// all nodes are alike.
  std::vector<double> costs{};
};

/// What to fetch for some wanted packets, and how to get them from it. It serves every segment that has the
/// same inventory, and any range of bytes that is the same in all packets. Immutable, so threads may share
/// one.
class REGROW_API ReadPlan {
 public:
  /// The packets to fetch, rising by node and then by slot.
  const std::vector<Place>& reads() const noexcept { return reads_; }
  /// The same packets in the same order, in as few runs as there can be.
  const std::vector<SlotRun>& runs() const noexcept { return runs_; }
  /// Has an input for each of reads(), and an output for each wanted packet in the order of asking.
  const Transform& transform() const noexcept { return transform_; }

 private:
  friend ReadPlan plan_read(const Inventory& inventory, std::span<const Place> wanted,
                            const ReadOptions& options);
  ReadPlan(std::vector<Place> reads, Transform transform);

  std::vector<Place> reads_;
  std::vector<SlotRun> runs_;
  Transform transform_;
};

/// Plans how to get the `wanted` packets, each as it was encoded, from what the inventory holds. A packet
/// that is there unchanged is simply read. The segment as a whole need not be decodable. To keep clear of a
/// node altogether, mark it lost in a copy of the inventory. Throws ErrorKind::unrecoverable, naming a
/// packet, if the survivors do not determine it.
REGROW_API ReadPlan plan_read(const Inventory& inventory, std::span<const Place> wanted);

/// Likewise, but keeps the total cost of the reads low, and so may work out a packet that is there from
/// cheaper ones. The total is the least possible for an interleaved or dense code that holds only originals.
/// For any code it is at most that of the k cheapest whole nodes.
REGROW_API ReadPlan plan_read(const Inventory& inventory, std::span<const Place> wanted,
                              const ReadOptions& options);

}  // namespace regrow
