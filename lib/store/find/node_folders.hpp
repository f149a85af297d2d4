#pragma once

#include "shards/io/file_system.hpp"

namespace regrow::folder_store {

/// Refuses a path that is no folder.
void require_folder(FileSystem& files, const std::string& path);

/// Refuses two paths that lead to one folder.
void require_distinct(FileSystem& files, const std::vector<std::string>& folders);

/// A folder that cannot be examined counts as filled: its fault shows when it is used.
std::vector<FolderState> folder_states(FileSystem& files, const std::vector<std::string>& folders);

/// The nodes whose disk seems not to be mounted: their folders hold nothing, and most of the others are mount
/// points.
std::vector<unsigned> find_unmounted(std::span<const FolderState> states);
std::string describe_unmounted(unsigned node, const std::string& folder);

/// Makes a folder if it is missing.
void make_node_folder(FileSystem& files, const std::string& folder, const Grant& grant);

/// The permissions of whichever of the paths lets fewest in, for a new file or folder to follow.
std::optional<Permissions> narrowest_permissions(FileSystem& files, const std::vector<std::string>& paths);

}  // namespace regrow::folder_store
