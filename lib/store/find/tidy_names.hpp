#pragma once

#include "shards/catalog/catalog.hpp"

namespace regrow::folder_store {

/// The nodes' `homes`, and the folders called node-I in which any of `versions` has a shard. Any other folder
/// may be the user's own backup.
std::set<std::string> folders_to_tidy(std::span<const FoundFile> versions,
                                      const std::vector<std::string>& homes = {});

/// The other versions to delete. Only a command that replaces or removes the name may take foreign ones.
enum class Delete { replaced, all };

/// In one folder, deletes other versions' shards, and gives those of `current` their usual names where they
/// are free. `versions` must have been read under the name's lock.
void tidy_names(FileSystem& files, const StoredFile& current, std::span<const FoundFile> versions,
                Delete which, const std::string& folder, Notes& notes);

/// Deletes what lies in node folders under the names of a file's shards, and is damaged beyond use.
void remove_unusable(FileSystem& files, const Catalog& looked_up);

/// Deletes the hidden files that killed commands have left, and says whether there were any.
bool reclaim_staged(FileSystem& files, const Catalog& catalog, Notes& notes);

}  // namespace regrow::folder_store
