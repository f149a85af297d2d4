#pragma once

#include "shards/catalog/catalog.hpp"
#include "shards/scan/node_location.hpp"

namespace regrow::folder_store {

/// `found` may be null, for a file of which nothing is there.
NodeLocation locate_in_folder(const StoredFile& file, const FoundFile* found, unsigned node,
                              const std::string& folder);

/// The node whose shards of a file a folder holds: the one that it is named for if it holds any of those,
/// else the one that it holds most of.
unsigned node_in_folder(const FoundFile& found, const std::string& folder);

/// A location for every node. If `paths` is one store, each node gets a folder of its own in it: the one that
/// holds its shards, so that folders may be swapped or renumbered.
std::vector<NodeLocation> locate_nodes(const FoundFile& found, const std::vector<std::string>& paths,
                                       Notes& notes);

/// Likewise for writing. Refuses unless each node gets a folder, and no two the same one.
std::vector<NodeLocation> locate_nodes_in_store(FileSystem& files, const FoundFile& found,
                                                const std::string& store, Notes& notes);

std::vector<std::string> folders_of(std::span<const NodeLocation> locations);

/// find_unmounted() for one file after another, which looks at each set of folders only once.
class MountCheck {
 public:
  explicit MountCheck(FileSystem& files) : files_(files) {}
  /// The nodes whose folder, or the folder that a shard of theirs links to, is not mounted; each with words
  /// for a person.
  std::map<unsigned, std::string> unmounted(const StoredFile& file, std::span<const NodeLocation> locations);

 private:
  const std::vector<unsigned>& unmounted_among(const std::vector<std::string>& folders);

  FileSystem& files_;
  std::map<std::vector<std::string>, std::vector<unsigned>> known_;
};

/// Who is to use a shard that is written anew: those who use the node's others.
Grant grant_for_shard(FileSystem& files, const NodeLocation& location, unsigned unit);

}  // namespace regrow::folder_store
