#pragma once

#include <functional>

#include "store/test_store.hpp"

namespace regrow::test {

/// Files by path. They lie under the folder "top".
using Contents = std::map<std::string, Bytes>;

/// Stops `command` at each write, sync and rename in turn, in each way, and hands `check` what remains. The
/// last time the command has finished, and the stop comes just after it.
void stop_everywhere(const Contents& start, const std::function<void(FileSystem&)>& command,
                     const std::function<void(FileSystem&, bool finished)>& check);

}  // namespace regrow::test
