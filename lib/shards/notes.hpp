#pragma once

#include <string>
#include <vector>

namespace regrow {

/// What a person should be told beside a result, in whole sentences.
using Notes = std::vector<std::string>;

/// Adds those of `more` that `notes` lacks, and drops repeats.
void merge_notes(Notes& notes, const Notes& more = {});
/// `message`, and some of `notes` below it.
std::string append_notes(std::string message, const Notes& notes);

}  // namespace regrow
