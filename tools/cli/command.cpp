#include "cli/command.hpp"

#include "cli/values.hpp"

namespace regrow::cli {

Options common_options() {
  return {{"--json", "", "print one JSON object, for an error too"},
          {"--threads", "T", "threads to use (default or 0: as many as pay)"},
          {"-h,--help", "", "print help"}};
}

unsigned thread_count(const Arguments& arguments) {
  constexpr unsigned most_threads = 1024;
  return static_cast<unsigned>(
      parse_count("--threads", arguments.text("--threads").value_or("0"), most_threads));
}

}  // namespace regrow::cli
