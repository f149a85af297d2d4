#include <regrow/store.hpp>

#include "cli/format.hpp"
#include "cli/shared_options.hpp"
#include "commands/commands.hpp"
#include "commands/driver.hpp"
#include "commands/outcomes.hpp"

namespace regrow::cli {
namespace {

Outcome list(const Arguments& arguments, Console& console) {
  const FileList found =
      list_files(arguments.all("PATH"), Driver().run_options(arguments, console, "listing"));
  Json files = Json::array();
  std::vector<std::vector<std::string>> rows;
  for (const FileInfo& file : found.files) {
    files.push(file_json(file));
    rows.push_back({file.name, format_bytes(file.size), describe_code(file.code)});
  }
  return with_notes({Json::object({{"files", files}}), format_table(rows, "lr")}, found.notes, console);
}

Outcome remove(const Arguments& arguments, Console& console) {
  const std::string store = arguments.text("STORE").value();
  const std::string name = read_name(arguments);
  const std::vector<std::string> notes =
      remove_file(store, name, Driver().run_options(arguments, console, "removing"));
  return with_notes({Json::object({{"name", name}}), concat("Removed '", name, "' from ", store, ".\n")},
                    notes, console);
}

}  // namespace

Command list_command() {
  return {.name = "list",
          .summary = "List the files of a store",
          .details = "Reads only the shards' headers. `regrow verify` says whether the files are whole.",
          .options = {paths_option()},
          .examples = {{"See what a store holds", "regrow list store"}},
          .run = list};
}

Command remove_command() {
  return {.name = "remove",
          .summary = "Delete one file from a store",
          .details = "The file stays removed even if a node that was away returns with its shards.",
          .options = {store_option(), {"--name", "NAME", "the file to delete", Occurs::required}},
          .examples = {{"Delete a file", "regrow remove store --name copy.tar"}},
          .run = remove};
}

}  // namespace regrow::cli
