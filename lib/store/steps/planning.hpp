#pragma once

#include <regrow/run_options.hpp>

#include "store/format/plan.hpp"

namespace regrow {

/// Plans the repair of one file from its reports, and adds what that will move to `summary`.
FilePlan plan_file(const FileReport& report, const RepairOptions& options, const RunOptions& run,
                   RepairSummary& summary);

/// Refuses to overwrite `what` while packets are taken on trust: it may be all that can replace them.
void require_full_reports(const FileReport& report, std::string_view what);

std::string describe_broken_trust(std::string_view what);

/// Repair overwrites a replaced version, which is worth keeping unless the current one has `lost` nothing. If
/// it has, this says so in the summary and returns false.
bool may_overwrite_replaced(const StoredFile& current, const std::vector<LostRange>& lost,
                            RepairSummary& summary);

/// Refuses to skip a node that none of the files has.
void check_skipped_nodes(const RepairOptions& options, unsigned most_nodes);

}  // namespace regrow
