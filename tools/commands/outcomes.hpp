#pragma once

#include <regrow/results.hpp>

#include "cli/command.hpp"

// The library's results, as words and as JSON.
namespace regrow::cli {

/// Prints notes on standard error, and puts them in the outcome's JSON.
Outcome with_notes(Outcome outcome, const std::vector<std::string>& notes, Console& console);

/// Puts lost ranges in the outcome's JSON. If there are any, names them on standard error and fails it.
Outcome with_loss(Outcome outcome, const std::vector<LostRange>& lost, Console& console);

Json file_json(const FileInfo& file);
/// "(6,4), 2 units of 2 packets, interleaved, GF(2^8)".
std::string describe_code(const Code& code);

Outcome health_outcome(const Health& health, Console& console);

enum class RepairStage { planned, done };
Outcome repair_outcome(const RepairSummary& summary, RepairStage stage, Console& console);

}  // namespace regrow::cli
