#pragma once

#include <regrow/results.hpp>

#include "base/meter.hpp"
#include "store/find/node_location.hpp"

// Checking and repairing one version of one file, once its shards have been found and locked.
namespace regrow {

FileHealth verify_one_file(FileSystem& files, const StoredFile& file,
                           const std::vector<NodeLocation>& locations, unsigned threads, Meter& meter,
                           Notes& notes);

/// Runs the four steps, and adds what they did to `summary`.
void repair_one_file(FileSystem& files, const StoredFile& file, const std::vector<NodeLocation>& locations,
                     const RepairOptions& options, unsigned threads, Meter& meter, RepairSummary& summary);

}  // namespace regrow
