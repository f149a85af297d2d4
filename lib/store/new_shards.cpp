#include "store/new_shards.hpp"

#include <algorithm>
#include <set>

#include "base/fail.hpp"
#include "base/lists.hpp"
#include "store/find/site.hpp"
#include "store/format/names.hpp"
#include "store/io/path.hpp"

namespace regrow {
namespace {

[[noreturn]] void refuse_existing(const std::string& path) {
  refuse(path, " exists already; --force overwrites the stored file");
}

}  // namespace

NewShards::NewShards(FileSystem& files, std::string store, const Code& code, std::string name, bool overwrite)
    : files_(files),
      store_(std::move(store)),
      units_(code.units()),
      name_(std::move(name)),
      overwrite_(overwrite) {
  if (store_.empty()) refuse("the store's path is empty");
  const PathKind kind = files.kind(store_);
  if (kind != PathKind::folder && kind != PathKind::missing) refuse("the store ", store_, " is not a folder");
  std::vector<std::string> folders;
  for (unsigned node = 0; node < code.n(); ++node) {
    folders.push_back(node_folder(store_, node));
    for (unsigned unit = 0; unit < units_; ++unit)
      paths_.push_back(join(folders.back(), shard_name(name_, unit)));
  }
  if (kind == PathKind::folder) require_no_stranger(look(LockMode::shared));
  if (!overwrite && all_names_taken()) refuse_existing(paths_[0]);
  for (const std::string& folder : folders) files.make_folder(folder);
  require_distinct(files, folders);
  for (const std::string& path : paths_)
    staged_.emplace_back(files, path, concat("encode-", staged_.size() / units_));
}

void NewShards::publish(const StoredFile& file) {
  const Catalog catalog = look(LockMode::exclusive);
  require_no_stranger(catalog);
  if (!overwrite_) require_only_own(catalog, file);
  const bool replaces = std::any_of(catalog.files.begin(), catalog.files.end(),
                                    [&](const FoundFile& found) { return found.file.name == name_; });
  if (!replaces) {
    for (std::size_t i = 0; i < paths_.size(); ++i) staged_[i].publish(paths_[i]);
    return;
  }
  // Halfway through the renames, neither version might have k nodes. So the new one first appears in full.
  const auto spare_path = [&](std::size_t i) {
    return join(parent_folder(paths_[i]),
                spare_shard_name(name_, file.tag, static_cast<unsigned>(i % units_)));
  };
  for (std::size_t i = 0; i < paths_.size(); ++i) staged_[i].publish(spare_path(i));
  for (std::size_t i = 0; i < paths_.size(); ++i) rename_durably(files_, spare_path(i), paths_[i]);
  remove_leftovers(catalog, file);
}

bool NewShards::all_names_taken() const {
  return std::none_of(paths_.begin(), paths_.end(),
                      [&](const std::string& path) { return files_.kind(path) == PathKind::missing; });
}

Catalog NewShards::look(LockMode lock) const {
  std::vector<std::string> folders;
  for (const std::string& name : files_.list(store_)) {
    if (node_of_folder(name)) folders.push_back(join(store_, name));
  }
  return make_catalog(files_, folders, {.lock = lock, .name_prefix = shard_name_prefix(name_)});
}

void NewShards::require_no_stranger(const Catalog& catalog) const {
  for (const FoundFile& found : catalog.files) {
    if (found.file.name == name_) continue;
    for (const FoundShard& shard : found.shards) {
      if (!contains(paths_, shard.path)) continue;
      refuse(shard.path, " is a stranger, a shard of '", found.file.name,
             "', and is never overwritten; rename it, or choose another --name");
    }
  }
}

void NewShards::require_only_own(const Catalog& catalog, const StoredFile& file) const {
  if (all_names_taken()) refuse_existing(paths_[0]);
  std::set<std::string> own;
  for (const FoundFile& found : catalog.files) {
    if (found.file.name != name_) continue;
    if (found.file.tag != file.tag) refuse_existing(found.shards[0].path);
    for (const FoundShard& shard : found.shards) own.insert(shard.path);
  }
  for (const std::string& path : paths_) {
    if (!own.contains(path) && files_.kind(path) != PathKind::missing) refuse_existing(path);
  }
}

void NewShards::remove_leftovers(const Catalog& catalog, const StoredFile& file) const {
  const std::set<std::string> current(paths_.begin(), paths_.end());
  for (const FoundFile& found : catalog.files) {
    if (found.file.name != file.name) continue;
    for (const FoundShard& shard : found.shards) {
      // A copy under some other name is the user's own.
      const std::string name = base_name(shard.path);
      const bool is_ours = name == shard_name(name_, shard.unit) ||
                           name == spare_shard_name(name_, found.file.tag, shard.unit);
      if (!is_ours || current.contains(shard.path)) continue;
      files_.remove(shard.path);
      files_.sync_folder(parent_folder(shard.path));
    }
  }
}

}  // namespace regrow
