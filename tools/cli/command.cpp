#include "cli/command.hpp"

#include "base/parallel.hpp"

namespace regrow::cli {

Options common_options() {
  return {{"--json", "", "print one JSON object, for an error too"},
          {"--threads", "T", "threads to use (default or 0: as many as pay)"},
          {"-h,--help", "", "print help"}};
}

unsigned thread_count(const Arguments& arguments) {
  const unsigned requested = arguments.count("--threads").value_or(0);
  return requested == 0 ? 0 : worker_count(requested, 0);
}

}  // namespace regrow::cli
