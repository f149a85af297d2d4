#pragma once

#include <string>
#include <vector>

#include "cli/command.hpp"

namespace regrow::cli {

/// Call first in main(). Turns SIGPIPE and SIGXFSZ into write errors, allows as many open files as the system
/// does, and keeps a closed standard stream's descriptor from being reused for a shard.
void prepare_process();

/// Runs the command that `words`, the arguments after the program's name, ask for. Prints its outcome or its
/// error, and returns the exit code.
int run_program(const Program& program, const std::vector<std::string>& words, Streams streams = {});

}  // namespace regrow::cli
