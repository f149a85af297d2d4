#pragma once

#include <regrow/run_options.hpp>

#include "base/meter.hpp"
#include "shards/io/file_system.hpp"

namespace regrow::folder_store {

/// Tells `run.on_wait` if it has to wait, and lets `meter` cancel. It holds no folder while it waits, so no
/// two commands can deadlock.
Lock wait_for_lock(FileSystem& files, const LockRequest& request, const RunOptions& run, Meter& meter);

}  // namespace regrow::folder_store
