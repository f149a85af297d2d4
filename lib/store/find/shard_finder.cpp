#include "store/find/shard_finder.hpp"

#include <algorithm>
#include <utility>

#include "shards/format/names.hpp"
#include "shards/io/path.hpp"

namespace regrow::folder_store {

ShardFinder::ShardFinder(FileSystem& files, const std::vector<std::string>& paths, Depth depth)
    : files_(files), depth_(depth) {
  for (const std::string& path : paths) paths_.push_back(without_end_slashes(path));
}

Catalog ShardFinder::search() {
  CatalogBuilder builder(files_);
  explore(builder, true);
  // One folder cannot tell whether a version has rivals in the others.
  return builder.finish(depth_ == Depth::folder ? Marks::all : Marks::of_rivals);
}

Catalog ShardFinder::look_up(const std::string& name, const std::vector<std::string>& known) {
  CatalogBuilder builder(files_);
  explore(builder, false);
  for (const std::string& path : known) builder.add(path, true);
  const auto try_names = [&](const std::string& usual, std::vector<std::string> names) {
    names.push_back(usual);
    for (const std::string& file_name : names) {
      for (const auto& [folder, expected] : folders_) builder.add(join(folder, file_name), expected);
    }
  };
  try_names(tombstone_name(name), {});
  try_names(shard_name(name, 0), spare_shard_names(name, 0));
  // The first shards tell how many units there are, and those units may show further versions.
  for (std::size_t versions = 0; std::exchange(versions, builder.found().size()) < builder.found().size();) {
    for (const auto& [tag, found] : builder.found()) {
      for (unsigned unit = 0; found.file.name == name && unit < found.file.code.units(); ++unit)
        try_names(shard_name(name, unit), spare_shard_names(found.file, unit));
    }
  }
  return builder.finish(Marks::all);
}

std::vector<std::string> ShardFinder::stragglers_of(const std::string& name) {
  CatalogBuilder probe(files_);
  std::vector<std::string> paths;
  const auto add_all_called = [&](const std::string& file_name) {
    const std::size_t before = paths.size();
    for (const std::string& folder : folders()) {
      if (probe.kind(join(folder, file_name), false) == PathKind::file)
        paths.push_back(join(folder, file_name));
    }
    return paths.size() > before;
  };
  // Copies count from 1, so number 0 shows that these names are those of another file, called NAME.copy.
  if (add_all_called(copy_name(name, 0))) {
    paths.clear();
  } else {
    for (unsigned number = 1; add_all_called(copy_name(name, number));) ++number;
  }
  for (unsigned unit = 1; add_all_called(shard_name(name, unit));) ++unit;
  return paths;
}

std::vector<std::string> ShardFinder::folders() {
  if (folders_.empty()) {
    CatalogBuilder ignored(files_);
    for (const std::string& path : paths_) {
      if (ignored.kind(path, false) == PathKind::folder) explore_folder(ignored, path, false);
    }
  }
  std::vector<std::string> all;
  for (const auto& [folder, expected] : folders_) all.push_back(folder);
  return all;
}

void ShardFinder::explore(CatalogBuilder& builder, bool search) {
  for (const std::string& path : paths_) {
    const PathKind kind = builder.kind(path, true);
    if (kind == PathKind::file) {
      builder.add(path, true);
    } else if (kind == PathKind::folder) {
      explore_folder(builder, path, search);
    } else {
      builder.note(path + (kind == PathKind::missing ? " does not exist" : " is no file or folder"));
    }
  }
}

void ShardFinder::explore_folder(CatalogBuilder& builder, const std::string& folder, bool search) {
  folders_[folder] = true;
  if (!search && (depth_ == Depth::folder || node_of_folder(folder))) return;
  const std::vector<std::string> names = builder.list(folder, true);
  // In a store, a folder such as lost+found may be closed to us and hide nothing.
  const bool is_store = std::any_of(names.begin(), names.end(), node_of_folder);
  for (const std::string& name : names) {
    const std::string path = join(folder, name);
    const bool expected = !is_store || node_of_folder(name);
    if (depth_ == Depth::folder || looks_like_shard(name) ||
        builder.kind(path, expected) != PathKind::folder) {
      if (search) builder.add(path, looks_like_shard(name));
      continue;
    }
    folders_[path] = expected;
    if (!search) continue;
    for (const std::string& inner : builder.list(path, expected)) {
      builder.add(join(path, inner), looks_like_shard(inner));
    }
  }
}

}  // namespace regrow::folder_store
