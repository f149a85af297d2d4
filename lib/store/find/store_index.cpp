#include "store/find/store_index.hpp"

#include <algorithm>

#include "shards/format/names.hpp"
#include "store/io/wait_for_lock.hpp"

namespace regrow::folder_store {
namespace {

void add_paths(std::vector<std::string>& paths, std::span<const FoundFile> versions) {
  for (const FoundFile& found : versions) std::ranges::copy(found.paths(), std::back_inserter(paths));
}

}  // namespace

StoreIndex::StoreIndex(FileSystem& files, const std::vector<std::string>& paths, const RunOptions& run)
    : files_(files), paths_(paths), run_(run), meter_(run.progress), finder_(files, paths) {}

const Contents& StoreIndex::contents() {
  return contents_ ? *contents_ : contents_.emplace(finder_.search());
}

const Contents& StoreIndex::require_contents() {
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

}  // namespace regrow::folder_store
