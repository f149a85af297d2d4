#include "store/find/tidy_names.hpp"

#include "base/fail.hpp"
#include "shards/format/names.hpp"
#include "shards/io/path.hpp"
#include "shards/io/refusal.hpp"
#include "store/io/staged_file.hpp"

namespace regrow::folder_store {

std::set<std::string> folders_to_tidy(std::span<const FoundFile> versions,
                                      const std::vector<std::string>& homes) {
  std::set<std::string> folders(homes.begin(), homes.end());
  for (const FoundFile& found : versions) {
    for (const FoundShard& shard : found.shards) {
      if (node_of_folder(parent_folder(shard.path))) folders.insert(parent_folder(shard.path));
    }
  }
  return folders;
}

void tidy_names(FileSystem& files, const StoredFile& current, std::span<const FoundFile> versions,
                Delete which, const std::string& folder, Notes& notes) {
  std::vector<FoundShard> misnamed;
  for (const FoundFile& found : versions) {
    for (const FoundShard& shard : found.shards) {
      if (parent_folder(shard.path) != folder) continue;
      const NameKind name = kind_of_name(found.file, shard.unit, shard.path);
      if (name == NameKind::other && !is_copy_of(found.file.name, shard.path)) continue;  // The user's own.
      if (found.file.tag == current.tag) {
        if (name == NameKind::spare) misnamed.push_back(shard);
      } else if (which == Delete::all || current.is_later_than(found.file)) {
        if (const std::string target = files.follow(shard.path); target != shard.path) {
          notes.push_back(
              concat(shard.path, " was a link, and only the link is deleted; the shard is ", target));
        }
        remove_durably(files, shard.path);
        if (which == Delete::replaced && !found.file.version.is_removed)
          notes.push_back("deleted " + shard.path);
      }
    }
  }
  for (const FoundShard& shard : misnamed) {
    const std::string usual = join(folder, shard_name(current, shard.unit));
    if (files.kind(usual) == PathKind::missing) rename_durably(files, shard.path, usual);
  }
}

void remove_unusable(FileSystem& files, const Catalog& looked_up) {
  for (const std::string& path : looked_up.unusable) {
    if (node_of_folder(parent_folder(path))) remove_durably(files, path);
  }
}

bool reclaim_staged(FileSystem& files, const Catalog& catalog, Notes& notes) {
  std::size_t count = 0;
  for (const std::string& path : catalog.staged) {
    medium_fault_of([&] { count += files.remove_abandoned(path) ? 1 : 0; });
  }
  if (count > 0)
    notes.push_back(concat("deleted ", counted(count, "hidden file"), " that a stopped command had left"));
  return count > 0;
}

}  // namespace regrow::folder_store
