#pragma once

#include <string>

#include "cli/command.hpp"

namespace regrow::cli {

/// The commands' names and summaries.
std::string command_list(const Program& program);

/// What PROGRAM --help prints.
std::string overview(const Program& program);

/// What PROGRAM COMMAND --help prints.
std::string command_help(const Program& program, const Command& command);

/// All of the above as a page for man(1).
std::string manual_page(const Program& program);

}  // namespace regrow::cli
