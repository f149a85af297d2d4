#pragma once

#include "store/format/plan.hpp"
#include "store/scan/scan.hpp"

namespace regrow {

/// Steps 3 and 4 for every node of one file, in this process. Throws StalePlan if a node has changed. A node
/// that cannot be written goes in the summary.
void carry_out(FileSystem& files, const FilePlan& plan, std::span<const NodeReader> nodes,
               std::span<const NodeScan> scans, unsigned threads, Meter& meter, RepairSummary& summary);

}  // namespace regrow
