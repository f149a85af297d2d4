#pragma once

#include <regrow/run_options.hpp>

#include "store/find/catalog.hpp"

namespace regrow {

/// Leaves a tombstone on each node that is there, and then deletes the file's shards.
Notes remove_from_store(FileSystem& files, const std::string& store, const std::string& name,
                        const RunOptions& run);

}  // namespace regrow
