#pragma once

#include <regrow/results.hpp>
#include <regrow/run_options.hpp>

#include "store/io/file_system.hpp"

namespace regrow {

/// Runs the four steps for each file of a store, in this process. What it cannot repair is listed in the
/// summary.
RepairSummary repair_in_process(FileSystem& files, const std::string& store, const RepairOptions& options,
                                const RunOptions& run);

/// Throws RepairError if the repair could not do all.
RepairSummary require_complete(RepairSummary summary);

}  // namespace regrow
