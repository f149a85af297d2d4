#pragma once

#include "store/scan/node_reader.hpp"

namespace regrow {

/// One node's folder, locked while this lives.
class NodeFolder {
 public:
  /// A folder that is missing holds nothing.
  NodeFolder(FileSystem& files, const std::string& path, LockMode lock);

  FileSystem& files() const { return files_; }
  const std::string& path() const { return path_; }
  const Catalog& catalog() const { return catalog_; }

  /// The node whose shards of `file` it holds; failing that, the node that it is named for.
  std::optional<unsigned> node_for(const StoredFile& file) const;
  NodeReader open(const StoredFile& file, unsigned node) const;

 private:
  FileSystem& files_;
  std::string path_;
  Catalog catalog_;
};

/// Refuses a path that is no folder.
void require_folder(FileSystem& files, const std::string& path);

}  // namespace regrow
