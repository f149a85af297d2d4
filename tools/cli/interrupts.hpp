#pragma once

#include <regrow/types.hpp>

namespace regrow::cli {

/// From now on SIGINT, SIGTERM and SIGHUP cancel through the returned callback, which lets a command remove
/// its unfinished files. A command that is blocked gets a moment for that, and is then killed.
Progress cancel_on_interrupt(Progress progress);

/// Ends the process by the signal that cancelled it, if one did, as a shell expects.
void die_if_interrupted();

}  // namespace regrow::cli
