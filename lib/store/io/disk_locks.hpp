#pragma once

#include "store/io/descriptor.hpp"
#include "store/io/file_system.hpp"

namespace regrow {

/// flock(), without waiting. False only if another holds the lock: a file system that has no locks counts as
/// locked.
bool try_flock(const Descriptor& file, int operation);

/// FileSystem::try_lock() for the operating system's folders.
std::optional<Lock> try_lock_folders(const LockRequest& request);

}  // namespace regrow
