#pragma once

#include "store/find/catalog.hpp"

namespace regrow {

/// Where one node's shards of one file are, and where they belong.
struct Site {
  /// Whether the unit's first copy is in the node's folder.
  bool is_home(unsigned unit) const;

  unsigned node = 0;
  std::string folder;                            ///< Empty where no store says; then anywhere will do.
  std::vector<std::vector<std::string>> copies;  ///< By unit, best first.
};

/// `found` may be null, for a file of which nothing is there.
Site site_in_folder(const StoredFile& file, const FoundFile* found, unsigned node, const std::string& folder);

/// The node whose shards of a file a folder holds: the one that it is named for if it holds any of those,
/// else the one that it holds most of.
unsigned node_in_folder(const FoundFile& found, const std::string& folder);

/// A site for every node. If `paths` is one store, each node gets a folder of its own in it: the one that
/// holds its shards, so that folders may be swapped or renumbered.
std::vector<Site> find_sites(const FoundFile& found, const std::vector<std::string>& paths, Notes& notes);

/// Refuses two paths that lead to one folder.
void require_distinct(FileSystem& files, const std::vector<std::string>& folders);

}  // namespace regrow
