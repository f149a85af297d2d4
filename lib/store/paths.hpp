#pragma once

#include <regrow/store.hpp>

// The public calls on paths (store.cpp, steps/steps.cpp) hold no logic about shards. They give the commands
// the real disk.
namespace regrow::folder_store {

using Path = std::filesystem::path;

inline std::vector<std::string> as_strings(const PathList& paths) {
  std::vector<std::string> strings;
  for (const Path& path : paths.paths()) strings.push_back(path.string());
  return strings;
}

}  // namespace regrow::folder_store
