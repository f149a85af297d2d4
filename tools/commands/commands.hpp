#pragma once

#include "cli/command.hpp"

namespace regrow::cli {

class Driver;

// These borrow the driver.
Command encode_command(const Driver& driver);
Command decode_command(const Driver& driver);
Command verify_command(const Driver& driver);
Command repair_command(const Driver& driver);

Command list_command();
Command remove_command();

Command report_command();
Command plan_command();
Command send_command();
Command rebuild_command();

Command info_command();
Command inspect_command();
Command simulate_command();
Command tradeoff_command();

}  // namespace regrow::cli
