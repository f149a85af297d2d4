#include "store/find/store_index.hpp"

#include <algorithm>

#include "shards/format/names.hpp"
#include "shards/io/path.hpp"
#include "store/find/tidy_names.hpp"
#include "store/io/wait_for_lock.hpp"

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

void add_paths(std::vector<std::string>& paths, std::span<const FoundFile> versions) {
  for (const FoundFile& found : versions) std::ranges::copy(found.paths(), std::back_inserter(paths));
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

[[noreturn]] void fail_unknown(const NamedFile& file, const StoreIndex::Contents& all) {
  if (!file.catalog.unreadable.empty())
    file.fail_unreadable(concat("no shard of '", file.name, "' can be read"));
  for (const LostRange& lost : all.destroyed) {
    if (lost.name == file.name)
      fail(ErrorKind::unrecoverable, append_notes("too little survives; " + lost.to_string(), file.notes()));
  }
  const std::string others = list_names(all.stored_files());
  refuse("no file called '", file.name, "' is stored there", others.empty() ? "" : ", only ", others);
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

StoreIndex::StoreIndex(FileSystem& files, const std::vector<std::string>& paths, const RunOptions& run)
    : files_(files), paths_(paths), run_(run), meter_(run.progress), finder_(files, paths) {}

StoreIndex::Contents::Contents(Catalog found)
    : catalog(std::move(found)), names(own_names(count_all(catalog.files))), notes(catalog.notes) {
  for (const auto& [name, paths] : unknown_files(catalog.unusable, catalog))
    destroyed.push_back({.name = name});
  for (const auto& [name, paths] : unknown_files(catalog.unreadable, catalog))
    closed.insert(closed.end(), paths.begin(), paths.end());
  for (const FoundFile& version : catalog.files) {
    if (!names.contains(version.file.name)) note_unused_shards(notes, version, Standing::foreign);
  }
}

NamedFile StoreIndex::Contents::require(const std::string& name) const {
  NamedFile file(name, catalog.only(name));
  if (file.current() == nullptr) fail_unknown(file, *this);
  return file;
}

std::string StoreIndex::Contents::only_name() const {
  if (names.size() == 1) return *names.begin();
  const std::vector<StoredFile> stored = stored_files();
  if (stored.empty()) refuse("every file that was stored there has been removed");
  if (stored.size() > 1)
    refuse("the shards are of several files, so the option `name` must choose one: ", list_names(stored));
  return stored[0].name;
}

std::vector<StoredFile> StoreIndex::Contents::stored_files() const {
  std::vector<StoredFile> stored;
  for (const std::string& name : names) {
    if (const NamedFile file = require(name); !file.is_removed()) stored.push_back(file.current()->file);
  }
  return stored;
}

const StoreIndex::Contents& StoreIndex::contents() {
  return contents_ ? *contents_ : contents_.emplace(finder_.search());
}

const StoreIndex::Contents& StoreIndex::require_contents() {
  const Contents& all = contents();
  if (!all.names.empty()) return all;
  if (paths_.empty()) fail(ErrorKind::unrecoverable, "no shard was given");
  const auto is_missing = [&](const std::string& path) { return files_.kind(path) == PathKind::missing; };
  if (all.catalog.unreadable.empty() && std::all_of(paths_.begin(), paths_.end(), is_missing)) {
    refuse(paths_[0], " does not exist");
  }
  throw Error(all.catalog.unreadable.empty() ? ErrorKind::unrecoverable : ErrorKind::io,
              append_notes(concat("no usable shard was found in ", paths_[0],
                                  paths_.size() > 1 ? " or the others" : ""),
                           all.notes),
              all.catalog.error_number);
}

NamedFile StoreIndex::open(const std::string& name, LockMode mode, std::vector<std::string> known) {
  check_name(name, 1);
  const std::vector<std::string> folders = finder_.folders();
  if (folders.empty())
    return {name, contents().catalog.only(name)};  // Nothing can lock or rename a file that is given.
  if (contents_) add_paths(known, contents_->catalog.versions_of(name));
  Lock lock = wait_for_lock(files_, {folders, {name}, mode}, run_, meter_);
  return {name, finder_.look_up(name, known), std::move(lock)};
}

NamedFile StoreIndex::require(const std::string& name, LockMode mode) {
  if (!contents_) {
    NamedFile file = open(name, mode);
    if (file.current() != nullptr && count_shards(*file.current()).is_enough()) return file;
  }
  const Contents& all = require_contents();
  NamedFile file = open(name, mode);
  if (file.current() == nullptr) fail_unknown(file, all);
  return file;
}

void StoreIndex::reread(NamedFile& file) {
  std::vector<std::string> known = finder_.stragglers_of(file.name);
  std::ranges::copy(file.catalog.unusable, std::back_inserter(known));
  add_paths(known, file.versions());
  file = {file.name, finder_.look_up(file.name, known), file.lock};
}

bool StoreIndex::has_more_of(const NamedFile& file) {
  const FoundFile* all = contents().catalog.find(file.current()->file);
  return all != nullptr && all->shards.size() > file.current()->shards.size();
}

Notes StoreIndex::notes_on(const NamedFile& file) const {
  Notes notes = file.notes();
  if (contents_) merge_notes(notes, contents_->notes);
  return notes;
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

}  // namespace regrow
