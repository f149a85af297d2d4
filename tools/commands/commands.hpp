#pragma once

#include "cli/command.hpp"

namespace regrow::cli {

class Engine;

// These borrow the engine.
Command encode_command(const Engine& engine);
Command decode_command(const Engine& engine);
Command verify_command(const Engine& engine);
Command repair_command(const Engine& engine);

Command report_command();
Command plan_command();
Command send_command();
Command rebuild_command();

Command info_command();
Command inspect_command();
Command simulate_command();
Command tradeoff_command();

}  // namespace regrow::cli
