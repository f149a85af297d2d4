#include "shards/catalog/contents.hpp"

#include <algorithm>

#include "base/fail.hpp"
#include "shards/format/names.hpp"
#include "shards/io/path.hpp"

namespace regrow {
namespace {

std::vector<ShardCount> count_all(std::span<const FoundFile> versions) {
  std::vector<ShardCount> counts;
  for (const FoundFile& found : versions) counts.push_back(count_shards(found));
  return counts;
}

/// Sorts `paths` by the file that they are named for, leaving out the files that have a usable shard.
std::map<std::string, std::vector<std::string>> unknown_files(const std::vector<std::string>& paths,
                                                              const Catalog& catalog) {
  std::map<std::string, std::vector<std::string>> by_name;
  for (const std::string& path : paths) {
    if (const auto name = name_of_shard(path)) by_name[*name].push_back(path);
  }
  for (std::size_t i = 0; i < catalog.files.size() && !by_name.empty(); ++i) {
    const std::string& name = catalog.files[i].file.name;
    by_name.erase(name);
    for (const std::string& spare : spare_shard_names(name, 0)) by_name.erase(name_of_shard(spare).value());
    if (const auto copies = by_name.find(name_of_shard(copy_name(name, 0)).value()); copies != by_name.end())
      std::erase_if(copies->second, [&](const std::string& path) { return is_copy_of(name, path); });
    for (const FoundShard& shard : catalog.files[i].shards)
      by_name.erase(name_of_shard(shard.path).value_or(""));
  }
  // A stored file has shards in several folders. A name that is in only one may be some other stray file.
  std::erase_if(by_name, [](const auto& file) {
    return file.second.empty() || parent_folder(file.second.front()) == parent_folder(file.second.back());
  });
  return by_name;
}

void note_unused_shards(Notes& notes, const FoundFile& found, Standing standing) {
  for (const FoundShard& shard : found.shards)
    notes.push_back(describe_unused(shard.path, found.file, standing));
}

std::string list_names(std::span<const StoredFile> files) {
  constexpr std::size_t most = 10;
  std::string names;
  for (std::size_t i = 0; i < files.size() && i < most; ++i)
    names += concat(i == 0 ? "'" : ", '", files[i].name, "'");
  return files.size() > most ? concat(names, " and ", files.size() - most, " more") : names;
}

}  // namespace

NamedFile::NamedFile(std::string file_name, Catalog found, Lock held)
    : name(std::move(file_name)),
      catalog(std::move(found)),
      choice(choose_version(count_all(versions()))),
      lock(std::move(held)) {}

std::vector<const FoundFile*> NamedFile::with_standing(Standing standing) const {
  std::vector<const FoundFile*> chosen;
  for (std::size_t i = 0; i < choice.standings.size(); ++i) {
    if (choice.standings[i] == standing) chosen.push_back(&versions()[i]);
  }
  return chosen;
}

const FoundFile* NamedFile::current() const {
  const std::vector<const FoundFile*> all = with_standing(Standing::current);
  return all.empty() ? nullptr : all[0];
}

bool NamedFile::is_removed() const {
  return current() != nullptr && current()->file.version.is_removed && !choice.is_ambiguous;
}

const StoredFile& NamedFile::latest() const {
  const std::vector<const FoundFile*> later = with_standing(Standing::unfinished);
  return (later.empty() ? current() : later.back())->file;
}

bool NamedFile::may_hide_later() const {
  return !catalog.unreadable.empty() && current() != nullptr && is_on_few_nodes(*current());
}

Notes NamedFile::notes() const {
  Notes all = choice.notes;
  if (may_hide_later()) {
    all.push_back(concat("the shards of '", name,
                         "' that cannot be read may be of a newer version than those that can"));
  }
  all.insert(all.end(), catalog.notes.begin(), catalog.notes.end());
  for (const Standing standing : {Standing::replaced, Standing::unfinished, Standing::foreign}) {
    for (const FoundFile* found : with_standing(standing)) {
      if (!found->file.version.is_removed || standing != Standing::replaced)
        note_unused_shards(all, *found, standing);
    }
  }
  for (const FoundFile& found : catalog.files) {
    if (found.file.name == name) continue;
    for (const FoundShard& shard : found.shards) {
      if (name_of_shard(shard.path) == name)
        all.push_back(describe_unused(shard.path, found.file, Standing::foreign));
    }
  }
  return all;
}

void NamedFile::fail_unreadable(const std::string& message) const {
  throw Error(ErrorKind::io, append_notes(message, notes()), catalog.error_number);
}

Contents::Contents(Catalog found)
    : catalog(std::move(found)), names(own_names(count_all(catalog.files))), notes(catalog.notes) {
  for (const auto& [name, paths] : unknown_files(catalog.unusable, catalog))
    destroyed.push_back({.name = name});
  for (const auto& [name, paths] : unknown_files(catalog.unreadable, catalog))
    closed.insert(closed.end(), paths.begin(), paths.end());
  for (const FoundFile& version : catalog.files) {
    if (!names.contains(version.file.name)) note_unused_shards(notes, version, Standing::foreign);
  }
}

NamedFile Contents::require(const std::string& name) const {
  NamedFile file(name, catalog.only(name));
  if (file.current() == nullptr) fail_unknown(file, *this);
  return file;
}

std::string Contents::only_name() const {
  if (names.size() == 1) return *names.begin();
  const std::vector<StoredFile> stored = stored_files();
  if (stored.empty()) refuse("every file that was stored there has been removed");
  if (stored.size() > 1)
    refuse("the shards are of several files, so the option `name` must choose one: ", list_names(stored));
  return stored[0].name;
}

std::vector<StoredFile> Contents::stored_files() const {
  std::vector<StoredFile> stored;
  for (const std::string& name : names) {
    if (const NamedFile file = require(name); !file.is_removed()) stored.push_back(file.current()->file);
  }
  return stored;
}

void fail_unknown(const NamedFile& file, const Contents& all) {
  if (!file.catalog.unreadable.empty())
    file.fail_unreadable(concat("no shard of '", file.name, "' can be read"));
  for (const LostRange& lost : all.destroyed) {
    if (lost.name == file.name)
      fail(ErrorKind::unrecoverable, append_notes("too little survives; " + lost.to_string(), file.notes()));
  }
  const std::string others = list_names(all.stored_files());
  refuse("no file called '", file.name, "' is stored there", others.empty() ? "" : ", only ", others);
}

void require_not_removed(const NamedFile& file) {
  if (file.is_removed()) {
    refuse(append_notes(concat("no file called '", file.name, "' is stored there: it was removed"),
                        file.choice.notes));
  }
}

const FoundFile& require_one_version(const NamedFile& file) {
  require_not_removed(file);
  const std::vector<const FoundFile*> tied = file.with_standing(Standing::current);
  if (tied.size() == 1) return *tied[0];
  std::string versions;
  for (const FoundFile* version : tied) {
    versions += concat("\n  one of ", version->file.geometry.size(), " bytes:");
    for (const FoundShard& shard : version->shards) versions += " " + shard.path;
  }
  if (!file.choice.is_ambiguous) {
    fail(ErrorKind::unrecoverable, "too little survives: the shards are of different versions of '",
         file.name, "', and none has enough", versions);
  }
  refuse("there are equally complete versions of '", file.name, "'; give the shards of just one", versions);
}

bool add_verdicts(Health& health, const NamedFile& file,
                  const std::function<FileHealth(const FoundFile&)>& check) {
  bool is_lost = file.current() == nullptr;
  for (const FoundFile* found : file.with_standing(Standing::current)) {
    if (found->file.version.is_removed) continue;
    FileHealth& verdict = health.files.emplace_back(check(*found));
    is_lost |= verdict.condition == Condition::unrecoverable;
    // What decode refuses as ambiguous is not healthy, nor can it be repaired.
    if (file.choice.is_ambiguous) verdict.condition = Condition::unrecoverable;
    health.condition = std::max(health.condition, verdict.condition);
    health.lost_packets += verdict.lost_packets;
  }
  return is_lost;
}

}  // namespace regrow
