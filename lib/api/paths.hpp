#pragma once

#include <regrow/store.hpp>

namespace regrow {

using Path = std::filesystem::path;

inline std::vector<std::string> as_strings(const PathList& paths) {
  return {paths.paths().begin(), paths.paths().end()};
}

}  // namespace regrow
