#pragma once

#include "shards/catalog/catalog.hpp"

namespace regrow::folder_store {

/// Finds the shards under some paths: stores, node folders or shard files. It takes no lock.
class ShardFinder {
 public:
  enum class Depth { folder, subfolders };

  ShardFinder(FileSystem& files, const std::vector<std::string>& paths, Depth depth = Depth::subfolders);

  /// Reads the header of every file, whatever it is called.
  Catalog search();
  /// Tries only `known` paths, the files that were given, and the names that a file's shards take by
  /// themselves, so its cost does not grow with the store. It may meet shards of other files there.
  Catalog look_up(const std::string& name, const std::vector<std::string>& known = {});
  /// Paths of a file's shards that look_up() may miss: the copies that repairs have put aside, and the later
  /// units of a version whose unit 0 is gone.
  std::vector<std::string> stragglers_of(const std::string& name);
  /// Those that were given, and their subfolders.
  std::vector<std::string> folders();

 private:
  /// Adds the given files, and finds the folders. Only a `search` lists a node's folder, which may be large.
  void explore(CatalogBuilder& builder, bool search);
  void explore_folder(CatalogBuilder& builder, const std::string& folder, bool search);

  FileSystem& files_;
  std::vector<std::string> paths_;
  Depth depth_;
  std::map<std::string, bool> folders_;  // Each with whether it is expected to hold shards.
};

}  // namespace regrow::folder_store
