#include "store/decode.hpp"

#include "base/fail.hpp"
#include "store/find/strangers.hpp"
#include "store/restore/restore_file.hpp"

namespace regrow {
namespace {

std::string list_names(const std::vector<FoundFile>& files) {
  constexpr std::size_t most = 10;
  std::string names;
  for (std::size_t i = 0; i < files.size() && i < most; ++i) {
    names += concat(i == 0 ? "'" : ", '", files[i].file.name, "'");
  }
  return files.size() > most ? concat(names, " and ", files.size() - most, " more") : names;
}

const FoundFile& choose_file(const Catalog& catalog, const std::string& name) {
  std::vector<const FoundFile*> matches;
  for (const FoundFile& found : catalog.files) {
    if (name.empty() || found.file.name == name) matches.push_back(&found);
  }
  if (matches.empty())
    refuse("no file called '", name, "' is stored there, only ", list_names(catalog.files));
  const std::string& first_name = matches.front()->file.name;
  if (first_name != matches.back()->file.name) {
    refuse("the shards are of several files, so --name must choose one: ", list_names(catalog.files));
  }
  if (matches.size() == 1) return *matches[0];
  std::string versions;
  for (const FoundFile* version : matches) {
    versions += concat("\n  one of ", version->file.geometry.size(), " bytes:");
    for (const FoundShard& shard : version->shards) versions += " " + shard.path;
  }
  if (!take_census(*matches[0]).is_enough()) {
    fail(ErrorKind::unrecoverable, "too little survives: the shards are of different versions of '",
         first_name, "', and none has enough", versions);
  }
  refuse("there are equally complete versions of '", first_name, "'; give the shards of just one", versions);
}

}  // namespace

FileSummary decode_paths(FileSystem& files, const std::vector<std::string>& paths, Sink& output,
                         const DecodeOptions& options) {
  Catalog catalog = catalog_own_files(files, paths, LockMode::shared);
  const FoundFile& found = choose_file(catalog, options.name);
  Notes notes = catalog.notes;
  const std::vector<NodeReader> nodes = open_nodes(files, found.file, find_sites(found, paths, notes));
  catalog.lock.reset();  // The shards are open, and a slow reader of the output must not hold up repairs.
  FileSummary summary = restore_file(nodes, output, options, std::move(notes));
  output.commit();
  return summary;
}

}  // namespace regrow
