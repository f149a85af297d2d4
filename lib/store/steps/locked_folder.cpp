#include "store/steps/locked_folder.hpp"

#include "shards/format/names.hpp"
#include "shards/io/path.hpp"
#include "store/find/locate_nodes.hpp"
#include "store/find/shard_finder.hpp"
#include "store/find/tidy_names.hpp"
#include "store/io/wait_for_lock.hpp"

namespace regrow::folder_store {

LockedFolder::LockedFolder(FileSystem& files, const std::string& path, const RunOptions& run, LockMode mode,
                           const std::vector<std::string>& names)
    : files_(files), path_(without_end_slashes(path)) {
  if (files.kind(path) == PathKind::missing && !path.empty()) return;
  require_folder(files, path);
  Meter meter(run.progress);
  lock_ = wait_for_lock(files, {{path_}, names, mode}, run, meter);
  catalog_ = ShardFinder(files, {path_}, ShardFinder::Depth::folder).search();
  if (!catalog_.files.empty() || !catalog_.unreadable.empty()) return;
  for (const std::string& name : files.list(path)) {
    if (node_of_folder(name)) refuse(path, " is a store; give one node's folder, such as ", join(path, name));
  }
}

std::optional<unsigned> LockedFolder::node_for(const StoredFile& file) const {
  if (const FoundFile* found = catalog_.find(file)) return node_in_folder(*found, path_);
  const std::optional<unsigned> named = node_of_folder(path_);
  return named < file.code.n() ? named : std::nullopt;
}

NodeReader LockedFolder::open(const StoredFile& file, unsigned node, Grant new_shard) const {
  NodeLocation location = locate_in_folder(file, catalog_.find(file), node, path_);
  if (location.is_empty()) {
    location.new_folder.owner = narrowest_permissions(files_, {parent_folder(path_)});
    new_shard.owner = narrowest_permissions(files_, {path_});
    if (!new_shard.owner) new_shard.owner = location.new_folder.owner;
    location.new_shard = std::move(new_shard);
  }
  return {files_, file, std::move(location)};
}

void LockedFolder::tidy(const StoredFile& file, Notes& notes) const {
  const Catalog now = ShardFinder(files_, {path_}, ShardFinder::Depth::folder).look_up(file.name);
  tidy_names(files_, file, now.versions_of(file.name), Delete::replaced, path_, notes);
}

}  // namespace regrow::folder_store
