#include "store/find/node_folders.hpp"

#include <algorithm>
#include <map>

#include "base/fail.hpp"
#include "shards/io/refusal.hpp"

namespace regrow::folder_store {

void require_folder(FileSystem& files, const std::string& path) {
  const PathKind kind = files.kind(path);
  if (kind != PathKind::folder) {
    refuse("'", path, kind == PathKind::missing ? "' does not exist" : "' is not a folder");
  }
}

void require_distinct(FileSystem& files, const std::vector<std::string>& folders) {
  std::map<std::string, std::string> seen;
  for (const std::string& folder : folders) {
    const auto [first, is_new] = seen.emplace(files.identity(folder), folder);
    if (!is_new) refuse(first->second, " and ", folder, " are the same folder; each node needs its own");
  }
}

std::vector<FolderState> folder_states(FileSystem& files, const std::vector<std::string>& folders) {
  std::vector<FolderState> states(folders.size(), FolderState::filled);
  for (std::size_t i = 0; i < folders.size(); ++i) {
    medium_fault_of([&] { states[i] = files.folder_state(folders[i]); });
  }
  return states;
}

std::vector<unsigned> find_unmounted(std::span<const FolderState> states) {
  const auto count = [&](FolderState state) { return std::count(states.begin(), states.end(), state); };
  // Unmounting leaves an empty folder, so those do not count against the mount points.
  const auto mounts = count(FolderState::mount_point);
  if (mounts < 2 || mounts <= count(FolderState::filled) + count(FolderState::missing)) return {};
  std::vector<unsigned> nodes;
  for (unsigned node = 0; node < states.size(); ++node) {
    if (states[node] == FolderState::missing || states[node] == FolderState::empty) nodes.push_back(node);
  }
  return nodes;
}

std::string describe_unmounted(unsigned node, const std::string& folder) {
  return concat("the disk of node ", node, " seems not to be mounted: ", folder,
                " holds nothing and, unlike the others, is no mount point. Mount it; or, if it is meant to "
                "be a plain folder, put any file in it");
}

void make_node_folder(FileSystem& files, const std::string& folder, const Grant& grant) {
  if (files.kind(folder) == PathKind::folder) return;
  files.make_folder(folder);
  if (grant.model || grant.owner) files.grant(folder, grant);
}

std::optional<Permissions> narrowest_permissions(FileSystem& files, const std::vector<std::string>& paths) {
  std::optional<Permissions> narrowest;
  for (const std::string& path : paths) {
    medium_fault_of([&] { narrowest = narrower(narrowest, files.permissions(path)); });
  }
  return narrowest;
}

}  // namespace regrow::folder_store
