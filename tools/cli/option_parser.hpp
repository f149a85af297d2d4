#pragma once

#include <string>
#include <vector>

#include "cli/arguments.hpp"

namespace regrow::cli {

struct ParsedWords {
  std::vector<std::vector<std::string>> values;  ///< For each option, in order; none for a positional.
  std::vector<std::string> rest;                 ///< Positionals, unknown options and "--", as typed.
};

/// The one use of CLI11, which is slow to compile.
ParsedWords parse_options(const Options& options, const std::vector<std::string>& words);

}  // namespace regrow::cli
