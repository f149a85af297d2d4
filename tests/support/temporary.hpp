#pragma once

#include <unistd.h>

#include <cstdlib>
#include <filesystem>

namespace regrow::test {

/// TMPDIR if it is set, or else a RAM disk if there is one: the tests sync thousands of times.
inline std::filesystem::path quick_temporary_folder() {
  if (std::getenv("TMPDIR") == nullptr && access("/dev/shm", W_OK) == 0) return "/dev/shm";
  return std::filesystem::temp_directory_path();
}

}  // namespace regrow::test
