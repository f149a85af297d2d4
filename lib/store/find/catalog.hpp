#pragma once

#include "store/format/stored_file.hpp"
#include "store/io/file_system.hpp"

namespace regrow {

using Notes = std::vector<std::string>;

struct FoundShard {
  std::string path;
  unsigned node;
  unsigned unit;
};

struct FoundFile {
  StoredFile file;
  std::vector<FoundShard> shards;
};

/// The shards under some paths, told apart by what they say about themselves and not by their names.
struct Catalog {
  const FoundFile* find(const StoredFile& file) const;

  std::vector<FoundFile> files;       ///< By name.
  std::vector<std::string> unusable;  ///< Paths that are named as shards, and of which nothing can be made.
  bool met_refusal = false;           ///< Whether the system refused to open anything.
  Notes notes;
  FolderLock lock;
};

struct CatalogOptions {
  LockMode lock = LockMode::shared;
  bool subfolders = false;    ///< Whether a folder may be a store.
  std::string name_prefix{};  ///< Files whose names start otherwise are not opened.
};

/// Paths that are missing or unreadable are noted, and count as holding nothing.
Catalog make_catalog(FileSystem& files, const std::vector<std::string>& paths, const CatalogOptions& options);

/// The header of a shard, or else the copy at its end. Throws as read_shard_header() does.
std::optional<ShardHeader> find_shard_header(File& shard);

}  // namespace regrow
