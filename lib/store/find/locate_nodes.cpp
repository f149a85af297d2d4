#include "store/find/locate_nodes.hpp"

#include <algorithm>
#include <set>

#include "base/fail.hpp"
#include "base/lists.hpp"
#include "shards/format/names.hpp"
#include "shards/io/path.hpp"
#include "store/find/node_folders.hpp"

namespace regrow::folder_store {
namespace {

/// The shards in the store's node folders, or if there are none, those in its other folders.
std::vector<const FoundShard*> shards_in_store(const FoundFile& found, const std::string& store) {
  std::vector<const FoundShard*> in_node_folders;
  std::vector<const FoundShard*> in_others;
  for (const FoundShard& shard : found.shards) {
    const std::string folder = parent_folder(shard.path);
    if (folder == store || parent_folder(folder) != store) continue;
    (node_of_folder(folder) ? in_node_folders : in_others).push_back(&shard);
  }
  return in_node_folders.empty() ? in_others : in_node_folders;
}

std::vector<std::string> find_homes(const FoundFile& found, const std::string& store) {
  std::vector<std::string> homes(found.file.code.n());
  const std::vector<const FoundShard*> shards = shards_in_store(found, store);
  if (shards.empty()) return homes;
  std::set<std::string> taken;
  const auto offer = [&](unsigned node, const std::string& folder) {
    if (homes[node].empty() && taken.insert(folder).second) homes[node] = folder;
  };
  for (const FoundShard* shard : shards) {
    const std::string folder = parent_folder(shard->path);
    if (node_of_folder(folder) == shard->node) offer(shard->node, folder);
  }
  for (const FoundShard* shard : shards) offer(shard->node, parent_folder(shard->path));
  for (unsigned node = 0; node < homes.size(); ++node) offer(node, node_folder(store, node));
  for (unsigned node = 0; node < homes.size(); ++node) {
    for (unsigned other = 0; homes[node].empty(); ++other) offer(node, node_folder(store, other));
  }
  return homes;
}

}  // namespace

NodeLocation locate_in_folder(const StoredFile& file, const FoundFile* found, unsigned node,
                              const std::string& folder) {
  NodeLocation location{node, without_end_slashes(folder), {}};
  location.copies.resize(file.code.units());
  if (found == nullptr) return location;
  for (const FoundShard& shard : found->shards) {
    if (shard.node == node) location.copies[shard.unit].push_back(shard.path);
  }
  for (unsigned unit = 0; unit < location.copies.size(); ++unit) {
    const auto distance = [&](const std::string& path) {
      return std::pair(parent_folder(path) != location.folder, base_name(path) != shard_name(file, unit));
    };
    std::stable_sort(location.copies[unit].begin(), location.copies[unit].end(),
                     [&](const std::string& a, const std::string& b) { return distance(a) < distance(b); });
  }
  return location;
}

unsigned node_in_folder(const FoundFile& found, const std::string& folder) {
  std::vector<unsigned> counts(found.file.code.n());
  for (const FoundShard& shard : found.shards) ++counts[shard.node];
  const std::optional<unsigned> named = node_of_folder(folder);
  if (named && *named < counts.size() && counts[*named] > 0) return *named;
  return static_cast<unsigned>(std::max_element(counts.begin(), counts.end()) - counts.begin());
}

std::vector<NodeLocation> locate_nodes(const FoundFile& found, const std::vector<std::string>& paths,
                                       Notes& notes) {
  const std::vector<std::string> homes = paths.size() == 1 ? find_homes(found, without_end_slashes(paths[0]))
                                                           : std::vector<std::string>(found.file.code.n());
  std::vector<NodeLocation> locations;
  for (unsigned node = 0; node < homes.size(); ++node) {
    locations.push_back(locate_in_folder(found.file, &found, node, homes[node]));
    for (const std::vector<std::string>& copies : locations.back().copies) {
      for (std::size_t copy = 1; copy < copies.size(); ++copy) {
        notes.push_back(
            concat(copies[copy], " is a duplicate of ", copies[0], "; if their packets differ, both count"));
      }
    }
  }
  return locations;
}

std::vector<NodeLocation> locate_nodes_in_store(FileSystem& files, const FoundFile& found,
                                                const std::string& store, Notes& notes) {
  std::vector<NodeLocation> locations = locate_nodes(found, {store}, notes);
  if (locations[0].folder.empty()) {
    refuse(store, " is not a store: the shards of '", found.file.name, "' lie in it, not in node folders");
  }
  require_distinct(files, folders_of(locations));
  if (std::ranges::all_of(locations, [](const NodeLocation& location) { return location.is_home(0); }))
    return locations;
  const std::optional<Permissions> shard_model = narrowest_permissions(files, found.paths());
  const std::optional<Permissions> folder_model = narrowest_permissions(files, folders_of(locations));
  for (NodeLocation& location : locations) {
    if (location.is_empty()) location.new_shard.model = shard_model;
    if (!location.is_home(0)) location.new_folder.model = folder_model;
  }
  return locations;
}

std::vector<std::string> folders_of(std::span<const NodeLocation> locations) {
  std::vector<std::string> folders;
  for (const NodeLocation& location : locations) folders.push_back(location.folder);
  return folders;
}

std::map<unsigned, std::string> MountCheck::unmounted(const StoredFile& file,
                                                      std::span<const NodeLocation> locations) {
  const auto lacks_shard = [](const NodeLocation& location) { return contains(location.copies, {}); };
  if (locations[0].folder.empty() || std::ranges::none_of(locations, lacks_shard)) return {};
  std::map<unsigned, std::string> found;
  for (const unsigned node : unmounted_among(folders_of(locations)))
    found[node] = describe_unmounted(node, locations[node].folder);

  std::vector<std::string> disks;
  std::vector<unsigned> nodes;
  for (const NodeLocation& location : locations) {
    for (unsigned unit = 0; unit < location.copies.size(); ++unit) {
      const std::string path = join(location.folder, shard_name(file, unit));
      const std::string target = files_.follow(path);
      if (target == path) continue;
      disks.push_back(parent_folder(target));
      nodes.push_back(location.node);
    }
  }
  for (const unsigned disk : unmounted_among(disks))
    found[nodes[disk]] = describe_unmounted(nodes[disk], disks[disk]);
  return found;
}

const std::vector<unsigned>& MountCheck::unmounted_among(const std::vector<std::string>& folders) {
  const auto [entry, is_new] = known_.try_emplace(folders);
  if (is_new) entry->second = find_unmounted(folder_states(files_, folders));
  return entry->second;
}

Grant grant_for_shard(FileSystem& files, const NodeLocation& location, unsigned unit) {
  std::vector<std::string> models = location.copies[unit];
  if (models.empty()) {
    for (const std::vector<std::string>& paths : location.copies)
      models.insert(models.end(), paths.begin(), paths.end());
  }
  const std::optional<Permissions> model = narrowest_permissions(files, models);
  return model ? Grant{model} : location.new_shard;
}

}  // namespace regrow::folder_store
