#pragma once

#include <regrow/store.hpp>

// The model. The public calls hold no logic of their own about shards. Those on paths (store.cpp, steps.cpp)
// give the store's commands the real disk. Those on buffers (shards.cpp) sort the buffers by their headers,
// and give the same decoder and the same repair driver a BufferCarrier.
namespace regrow {

using Path = std::filesystem::path;

inline std::vector<std::string> as_strings(const PathList& paths) {
  std::vector<std::string> strings;
  for (const Path& path : paths.paths()) strings.push_back(path.string());
  return strings;
}

}  // namespace regrow
