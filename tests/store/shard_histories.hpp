#pragma once

#include <regrow/shards.hpp>

#include "repair/rank_oracle.hpp"

namespace regrow::test {

/// The coefficients of every packet of the first segment, as the plain reader finds them.
std::vector<Vector> stored_vectors(const Code& code, const std::vector<Bytes>& shards);

/// A node in `options.away` reports if its shard is there, and takes no other step.
RepairSummary repair_in_four_steps(std::vector<Bytes>& shards, const RepairOptions& options);

}  // namespace regrow::test
