#include <regrow/version.h>

#include <regrow/transform.hpp>

#include "cli/format.hpp"
#include "commands/commands.hpp"

namespace regrow::cli {
namespace {

Outcome info(const Arguments&, Console&) {
  const std::string backend = default_backend();
  const std::vector<std::string> available = backends();
  return {
      Json::object({{"version", REGROW_VERSION}, {"backend", backend}, {"backends", Json::array(available)}}),
      format_table(
          {{"version", REGROW_VERSION}, {"back end", backend}, {"available", join(available, " ")}})};
}

}  // namespace

Command info_command() {
  return {.name = "info",
          .summary = "Show the version, and the back ends that this CPU can run",
          .details =
              "The fastest back end is used, unless REGROW_BACKEND names another. All give the same bytes.",
          .options = {},
          .examples = {{"See which back end is in use", "regrow info"},
                       {"Check that one can be forced", "REGROW_BACKEND=portable regrow info"}},
          .run = info};
}

}  // namespace regrow::cli
