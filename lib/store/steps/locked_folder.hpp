#pragma once

#include <regrow/run_options.hpp>

#include "shards/catalog/catalog.hpp"
#include "shards/scan/node_reader.hpp"
#include "store/find/node_folders.hpp"

namespace regrow::folder_store {

/// One node's folder, locked while this lives.
class LockedFolder {
 public:
  /// Locks the files called `names`, or with none all of them. A folder that is missing holds nothing.
  LockedFolder(FileSystem& files, const std::string& path, const RunOptions& run = {},
               LockMode mode = LockMode::shared, const std::vector<std::string>& names = {});

  FileSystem& files() const { return files_; }
  const std::string& path() const { return path_; }
  const Catalog& catalog() const { return catalog_; }

  /// The node whose shards of `file` it holds; failing that, the node that it is named for.
  std::optional<unsigned> node_for(const StoredFile& file) const;
  /// `new_shard` is for a node that has nothing left. What is made belongs to the owner of the folder that it
  /// is made in.
  NodeReader open(const StoredFile& file, unsigned node, Grant new_shard = {}) const;
  /// After a repair: deletes the versions that `file` has replaced.
  void tidy(const StoredFile& file, Notes& notes) const;

 private:
  FileSystem& files_;
  std::string path_;
  Lock lock_;
  Catalog catalog_;
};

}  // namespace regrow::folder_store
