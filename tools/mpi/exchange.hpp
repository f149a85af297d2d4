#pragma once

#include "mpi/world.hpp"
#include "store/steps/steps.hpp"

namespace regrow::mpi {

/// Steps 3 and 4 for one file, a segment at a time: each helper broadcasts its message part once, to the
/// ranks that need it, and they rebuild at once. `scans` are those that the folder's report was made from.
/// `notes` are this rank's own; a node that cannot be written goes in rank 0's `summary`.
void exchange_messages(const World& world, const NodeFolder& folder, std::span<const NodeScan> scans,
                       const Plan& plan, const FilePlan& file_plan, Notes& notes, RepairSummary& summary);

std::string describe_missing_ranks(const StoredFile& file, const World& world);

}  // namespace regrow::mpi
