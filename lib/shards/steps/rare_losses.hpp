#pragma once

#include "shards/scan/damage_map.hpp"

// A search gives its segments packets of their own, so they become a state that every later check and repair
// must work out apart from the others. That pays for a loss that much of the file shares, and not for a bad
// sector. So by default a rare loss is not searched. It gets the packets that the rest of the file has in
// those places.
namespace regrow {

class RareLosses {
 public:
  /// Borrows `damage_map`. No loss counts as rare if `options` name a method.
  RareLosses(const DamageMap& damage_map, const RepairOptions& options);

  bool is_rare(std::size_t state) const { return is_rare_[state]; }
  /// The repair that makes the segments of a rare loss like the others. Nothing if they differ in more than
  /// that loss, or if the others have only their original packets, which an exact repair restores.
  std::optional<RepairPlan> rejoin(const Inventory& inventory) const;

 private:
  RepairOptions options_;
  std::vector<bool> is_rare_;      // By state.
  std::optional<Inventory> goal_;  // What most segments will hold after this repair.
  double failure_probability_ = 0;
};

}  // namespace regrow
