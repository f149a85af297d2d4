#include "store/find/site.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "base/fail.hpp"
#include "store/find/node_folders.hpp"
#include "store/format/names.hpp"
#include "store/io/path.hpp"

namespace regrow {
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

bool Site::is_home(unsigned unit) const {
  return !copies[unit].empty() && (folder.empty() || parent_folder(copies[unit][0]) == folder);
}

bool Site::is_empty() const {
  return std::all_of(copies.begin(), copies.end(), [](const auto& paths) { return paths.empty(); });
}

Site site_in_folder(const StoredFile& file, const FoundFile* found, unsigned node,
                    const std::string& folder) {
  Site site{node, without_end_slashes(folder), {}};
  site.copies.resize(file.code.units());
  if (found == nullptr) return site;
  for (const FoundShard& shard : found->shards) {
    if (shard.node == node) site.copies[shard.unit].push_back(shard.path);
  }
  for (unsigned unit = 0; unit < site.copies.size(); ++unit) {
    const auto distance = [&](const std::string& path) {
      return std::pair(parent_folder(path) != site.folder, base_name(path) != shard_name(file, unit));
    };
    std::stable_sort(site.copies[unit].begin(), site.copies[unit].end(),
                     [&](const std::string& a, const std::string& b) { return distance(a) < distance(b); });
  }
  return site;
}

unsigned node_in_folder(const FoundFile& found, const std::string& folder) {
  std::vector<unsigned> counts(found.file.code.n());
  for (const FoundShard& shard : found.shards) ++counts[shard.node];
  const std::optional<unsigned> named = node_of_folder(folder);
  if (named && *named < counts.size() && counts[*named] > 0) return *named;
  return static_cast<unsigned>(std::max_element(counts.begin(), counts.end()) - counts.begin());
}

std::vector<Site> find_sites(const FoundFile& found, const std::vector<std::string>& paths, Notes& notes) {
  const std::vector<std::string> homes = paths.size() == 1 ? find_homes(found, without_end_slashes(paths[0]))
                                                           : std::vector<std::string>(found.file.code.n());
  std::vector<Site> sites;
  for (unsigned node = 0; node < homes.size(); ++node) {
    sites.push_back(site_in_folder(found.file, &found, node, homes[node]));
    for (const std::vector<std::string>& copies : sites.back().copies) {
      for (std::size_t copy = 1; copy < copies.size(); ++copy) {
        notes.push_back(concat(copies[copy], " is a duplicate of ", copies[0], ", and counts only once"));
      }
    }
  }
  return sites;
}

std::vector<Site> find_sites_in_store(FileSystem& files, const FoundFile& found, const std::string& store,
                                      Notes& notes) {
  std::vector<Site> sites = find_sites(found, {store}, notes);
  if (sites[0].folder.empty()) {
    refuse(store, " is not a store: the shards of '", found.file.name, "' lie in it, not in node folders");
  }
  require_distinct(files, folders_of(sites));
  for (Site& site : sites) {
    if (site.is_empty()) site.new_shard.model = narrowest_permissions(files, found.paths());
    if (!site.is_home(0)) site.new_folder.model = narrowest_permissions(files, folders_of(sites));
  }
  return sites;
}

std::vector<std::string> folders_of(std::span<const Site> sites) {
  std::vector<std::string> folders;
  for (const Site& site : sites) folders.push_back(site.folder);
  return folders;
}

std::vector<unsigned> MountCheck::unmounted(std::span<const Site> sites) {
  if (sites[0].folder.empty() || std::ranges::none_of(sites, &Site::is_empty)) return {};
  const auto [entry, is_new] = known_.try_emplace(folders_of(sites));
  if (is_new) entry->second = find_unmounted(folder_states(files_, entry->first));
  return entry->second;
}

Grant grant_for_shard(FileSystem& files, const Site& site, unsigned unit) {
  std::vector<std::string> models = site.copies[unit];
  if (models.empty()) {
    for (const std::vector<std::string>& paths : site.copies)
      models.insert(models.end(), paths.begin(), paths.end());
  }
  const std::optional<Permissions> model = narrowest_permissions(files, models);
  return model ? Grant{model} : site.new_shard;
}

}  // namespace regrow
