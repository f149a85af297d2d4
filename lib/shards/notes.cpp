#include "shards/notes.hpp"

#include <set>

namespace regrow {

void merge_notes(Notes& notes, const Notes& more) {
  notes.insert(notes.end(), more.begin(), more.end());
  std::set<std::string> seen;
  std::erase_if(notes, [&](const std::string& note) { return !seen.insert(note).second; });
}

std::string append_notes(std::string message, const Notes& notes) {
  constexpr std::size_t most_lines = 20;
  for (std::size_t i = 0; i < notes.size() && i < most_lines; ++i) message += "\n  " + notes[i];
  return message;
}

}  // namespace regrow
