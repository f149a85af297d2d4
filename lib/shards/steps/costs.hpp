#pragma once

#include "shards/format/plan.hpp"
#include "shards/steps/tally.hpp"

// What a repair costs. It is worked out from reports and plans, so a dry run and step 2 can tell it too.
namespace regrow {

/// What one node reads in some segments of which it holds `held`. `routine` is null if they need no repair.
RepairTally count_reads(const Geometry& geometry, const NodeReport& node, const SegmentReport& held,
                        const SegmentRoutine* routine, Segments segments);

/// What carrying out the plan moves, and what it mends on the nodes that have not failed.
RepairTally count_work(const FileSchedule& schedule, const std::map<unsigned, Error>& failures = {});

}  // namespace regrow
