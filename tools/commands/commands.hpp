#pragma once

#include "cli/command.hpp"

namespace regrow::cli {

Command info_command();
Command simulate_command();
Command tradeoff_command();

}  // namespace regrow::cli
