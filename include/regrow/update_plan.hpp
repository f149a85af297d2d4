#pragma once

#include <regrow/export.h>

#include <regrow/repair.hpp>
#include <regrow/transform.hpp>
#include <span>
#include <vector>

namespace regrow {

/// Which packets a write to some source packets changes, and how. It serves every segment that has the same
/// inventory, and any range of bytes that is the same in all packets. Immutable, so threads may share one.
class REGROW_API UpdatePlan {
 public:
  /// The packets to fetch and rewrite, rising by node and then by slot. The source packets themselves are
  /// among them, and lost packets are not.
  const std::vector<Place>& writes() const noexcept { return writes_; }
  /// Changes the `packets` of writes() in place. `changes` has the old bytes XOR the new ones of each source
  /// packet, in the order of asking. Allocates nothing.
  void apply(Inputs changes, Outputs packets, std::size_t bytes) const {
    transform_.accumulate(changes, packets, bytes);
  }
  /// From the changes to what must be XORed into each of writes(), for nodes that do that themselves.
  const Transform& transform() const noexcept { return transform_; }

 private:
  friend UpdatePlan plan_update(const Inventory& inventory, std::span<const unsigned> source_packets);
  UpdatePlan(std::vector<Place> writes, Transform transform)
      : writes_(std::move(writes)), transform_(std::move(transform)) {}

  std::vector<Place> writes_;
  Transform transform_;
};

/// Prepares writes to these source packets, for all nodes, whether their packets are fresh or repaired.
REGROW_API UpdatePlan plan_update(const Inventory& inventory, std::span<const unsigned> source_packets);

}  // namespace regrow
