#pragma once

#include <string>

#include "cli/console.hpp"

// The paths that mean a standard stream.
namespace regrow::cli {

/// The library's name for an input; "-" is standard input.
std::string input_path(const std::string& typed);

/// Whether `typed` is "-" or another name of descriptor 1, such as /dev/stdout.
bool names_standard_output(const std::string& typed);

/// The library's name for an output. If standard output leads there too, the console's words move out of the
/// data's way.
std::string claim_output(const std::string& typed, Console& console);

}  // namespace regrow::cli
