#pragma once

#include <regrow/results.hpp>
#include <regrow/run_options.hpp>

#include "store/io/file_system.hpp"

namespace regrow {

Health verify_paths(FileSystem& files, const std::vector<std::string>& paths, const RunOptions& run);

/// Adds one file's verdict to the whole.
void add_file_health(Health& health, FileHealth file);

/// Runs the four steps for every file of a store, in this process. Segments that are beyond repair are
/// listed in the summary.
RepairSummary repair_in_process(FileSystem& files, const std::string& store, const RepairOptions& options,
                                const RunOptions& run);

/// Throws RepairError if the repair could not do all.
RepairSummary require_complete(RepairSummary summary);

}  // namespace regrow
