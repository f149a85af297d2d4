#pragma once

#include <regrow/transform.hpp>
#include <vector>

#include "repair/model/recipe.hpp"

namespace regrow {

/// All of a RepairPlan but its Code. This is what the cache keeps: a Code makes its matrices when they are
/// first used, so nobody could say how much memory a kept one would come to hold.
struct PreparedPlan {
  PreparedPlan(const Code& code, Recipe steps, std::vector<std::uint64_t> digests,
               std::vector<Matrix> results);

  Recipe recipe;
  std::vector<std::uint64_t> node_digests;
  /// A receiver could not work these out, as it does not know the senders' coefficients. A deep code needs
  /// none, as it always gets its originals back.
  std::vector<Matrix> rebuilt_coefficients;
  std::vector<Transform> sends;  ///< Of the broadcasts that are not stored packets.
  std::vector<Transform> rebuilds;
  std::size_t memory_bytes = 0;  ///< An estimate from above of all that this keeps alive.
};

}  // namespace regrow
