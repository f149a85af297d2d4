#include "store/find/strangers.hpp"

#include <algorithm>
#include <map>
#include <set>
#include <tuple>

#include "base/fail.hpp"
#include "store/format/names.hpp"
#include "store/io/path.hpp"

namespace regrow {
namespace {

// Usual names count for more than numbers: a file that is being replaced stays the one until its successor,
// which waits under spare names, has taken over most of them.
auto standing(const Census& census) {
  return std::tuple(census.is_enough(), census.named_shards, census.shards);
}

bool is_stray(const Census& census) { return !census.is_enough() && census.named_shards == 0; }

[[noreturn]] void fail_empty(FileSystem& files, const std::vector<std::string>& paths,
                             const Catalog& catalog) {
  if (paths.empty()) fail(ErrorKind::unrecoverable, "no shard was given");
  std::string causes;
  for (const std::string& note : catalog.notes) causes += "\n  " + note;
  const bool none_exists = std::all_of(paths.begin(), paths.end(), [&](const std::string& path) {
    return files.kind(path) == PathKind::missing;
  });
  if (none_exists) refuse(paths[0], " does not exist");
  fail(catalog.met_refusal ? ErrorKind::io : ErrorKind::unrecoverable, "no usable shard was found in ",
       paths[0], paths.size() > 1 ? " or the others" : "", causes);
}

}  // namespace

bool Census::is_enough() const {
  const Code& code = file->code;
  return shards * (code.packets() / code.units()) >= code.source_packets();
}

Census take_census(const FoundFile& found) {
  std::set<std::pair<unsigned, unsigned>> all;
  std::set<std::pair<unsigned, unsigned>> named;
  for (const FoundShard& shard : found.shards) {
    all.emplace(shard.node, shard.unit);
    if (base_name(shard.path) == shard_name(found.file.name, shard.unit))
      named.emplace(shard.node, shard.unit);
  }
  return {&found.file, static_cast<unsigned>(all.size()), static_cast<unsigned>(named.size())};
}

std::vector<bool> find_strangers(std::span<const Census> versions) {
  std::map<std::string, const Census*> best;
  for (const Census& version : versions) {
    const Census*& leader = best[version.file->name];
    if (leader == nullptr || standing(version) > standing(*leader)) leader = &version;
  }
  const bool only_strays = std::all_of(versions.begin(), versions.end(), is_stray);
  std::vector<bool> strangers;
  for (const Census& version : versions) {
    strangers.push_back(standing(version) < standing(*best[version.file->name]) ||
                        (is_stray(version) && !only_strays));
  }
  return strangers;
}

std::string describe_stranger(const std::string& place, const StoredFile& file) {
  return concat(place, " is a stranger: a foreign shard, of another file or version ('", file.name, "', ",
                file.geometry.size(), " bytes); it is not used, and is left as it is");
}

std::vector<LostRange> find_destroyed_files(const Catalog& catalog) {
  std::map<std::string, std::set<std::string>> folders_by_name;
  for (const std::string& path : catalog.unusable) {
    if (const auto name = name_of_shard(path)) folders_by_name[*name].insert(parent_folder(path));
  }
  for (const FoundFile& found : catalog.files) {
    folders_by_name.erase(found.file.name);
    for (const FoundShard& shard : found.shards)
      folders_by_name.erase(name_of_shard(shard.path).value_or(""));
  }
  std::vector<LostRange> destroyed;
  for (const auto& [name, folders] : folders_by_name) {
    if (folders.size() > 1) destroyed.push_back({.name = name});  // One alone may be litter.
  }
  return destroyed;
}

Catalog catalog_own_files(FileSystem& files, const std::vector<std::string>& paths, LockMode lock) {
  Catalog catalog = make_catalog(files, paths, {.lock = lock, .subfolders = true});
  if (catalog.files.empty()) fail_empty(files, paths, catalog);
  std::vector<Census> versions;
  for (const FoundFile& found : catalog.files) versions.push_back(take_census(found));
  const std::vector<bool> strangers = find_strangers(versions);
  for (std::size_t i = 1; i < versions.size(); ++i) {
    const std::string& name = versions[i].file->name;
    if (name != versions[i - 1].file->name || !versions[i].is_enough() || !versions[i - 1].is_enough())
      continue;
    catalog.notes.push_back(concat(
        "two versions of '", name,
        "' could each be restored, and nothing says which is newer; to choose one, decode its shards alone"));
  }
  std::vector<FoundFile> own;
  for (std::size_t i = 0; i < strangers.size(); ++i) {
    FoundFile& found = catalog.files[i];
    if (strangers[i]) {
      for (const FoundShard& shard : found.shards) {
        catalog.notes.push_back(describe_stranger(shard.path, found.file));
      }
    } else {
      own.push_back(std::move(found));
    }
  }
  catalog.files = std::move(own);
  return catalog;
}

}  // namespace regrow
