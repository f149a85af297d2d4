#include "cli/streams.hpp"

#include <sys/stat.h>
#include <unistd.h>

namespace regrow::cli {
namespace {

/// Words that go to /dev/null along with the data harm nothing, so devices count only if they are terminals.
bool shares_standard_output(const std::string& path) {
  struct stat named {};
  struct stat own {};
  if (stat(path.c_str(), &named) != 0 || fstat(STDOUT_FILENO, &own) != 0) return false;
  if (S_ISCHR(own.st_mode) && isatty(STDOUT_FILENO) == 0) return false;
  return named.st_dev == own.st_dev && named.st_ino == own.st_ino;
}

}  // namespace

std::string input_path(const std::string& typed) { return typed == "-" ? "/dev/stdin" : typed; }

bool names_standard_output(const std::string& typed) {
  return typed == "-" || typed == "/dev/stdout" || typed == "/dev/fd/1" || typed == "/proc/self/fd/1";
}

std::string claim_output(const std::string& typed, Console& console) {
  if (names_standard_output(typed) || shares_standard_output(typed)) console.reserve_stdout();
  return names_standard_output(typed) ? "/dev/stdout" : typed;
}

}  // namespace regrow::cli
