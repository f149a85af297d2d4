#pragma once

#include <functional>
#include <regrow/repair_options.hpp>
#include <regrow/results.hpp>

#include "store/format/report.hpp"

// One plan replaces only as many searched packets as is safe, so a refresh may take several repairs.
namespace regrow {

/// Runs `pass`, a whole repair, until a refresh has no more to do, and sums what the passes did. Where
/// several processes repair together, `agree` gives each the answer of the one that planned.
RepairSummary repeat_until_refreshed(const RepairOptions& options, const std::function<RepairSummary()>& pass,
                                     const std::function<bool(bool again)>& agree = std::identity());

/// The options for a pass that must repair other things before a refresh is safe.
RepairOptions without_refresh(RepairOptions options);

bool has_searched_packets(const SegmentReport& segment_report);
bool has_searched_packets(const FileReport& report);

}  // namespace regrow
