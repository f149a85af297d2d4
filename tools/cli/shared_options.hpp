#pragma once

#include <regrow/code.hpp>
#include <regrow/repair_options.hpp>
#include <string>

#include "cli/arguments.hpp"

// The groups of options that several commands take, and the names that their values go by.
namespace regrow::cli {

/// -n and -k.
Options shape_options();

/// shape_options(), then --units, --packets, --field, --layout, -r, --lose, --beta, --generator and
/// --sampled.
Options code_options();
CodeOptions read_code_options(const Arguments& arguments);

Option method_option();
Method read_method(const Arguments& arguments);

/// --method, --refresh, --skip, --seed and --dry-run.
Options repair_options();
RepairOptions read_repair_options(const Arguments& arguments);

Option store_option();
Option paths_option();
/// -o and --force.
Options output_options(const std::string& value, const std::string& help);

/// The value of --name, or "" if it is not given. An empty one is refused, lest it stand for every file.
std::string read_name(const Arguments& arguments);

std::string name_of(Layout layout);
std::string name_of(Generator generator);
std::string name_of(Method method);

}  // namespace regrow::cli
