#pragma once

#include "store/format/plan.hpp"
#include "store/scan/corrections.hpp"

namespace regrow {

/// Steps 3 and 4 for every node of one file, in this process. Throws StalePlan if a node has changed. A node
/// that cannot be written goes in the summary.
void carry_out(FileSystem& files, const FilePlan& plan, std::span<const NodeReader> nodes,
               std::span<const NodeScan> scans, const Corrections& corrections, unsigned threads,
               Meter& meter, RepairSummary& summary);

}  // namespace regrow
