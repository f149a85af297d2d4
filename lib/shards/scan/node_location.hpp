#pragma once

#include <algorithm>

#include "shards/io/path.hpp"
#include "shards/io/permissions.hpp"

namespace regrow {

/// Where one node's shards of one file are, and where they belong.
struct NodeLocation {
  /// Whether the unit's first copy is in the node's folder.
  bool is_home(unsigned unit) const {
    return !copies[unit].empty() && (folder.empty() || parent_folder(copies[unit][0]) == folder);
  }
  bool is_empty() const {
    return std::ranges::all_of(copies, [](const auto& paths) { return paths.empty(); });
  }

  unsigned node = 0;
  std::string folder;                            ///< Empty where no store says; then anywhere will do.
  std::vector<std::vector<std::string>> copies;  ///< By unit, best first.
  /// For a node that has nothing left to take after.
  Grant new_shard{};
  Grant new_folder{};
};

}  // namespace regrow
