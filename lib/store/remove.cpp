#include "store/commands.hpp"

#include <cerrno>

#include "base/lists.hpp"
#include "shards/format/names.hpp"
#include "shards/format/record.hpp"
#include "shards/io/path.hpp"
#include "shards/io/refusal.hpp"
#include "store/find/locate_nodes.hpp"
#include "store/find/node_folders.hpp"
#include "store/find/store_index.hpp"
#include "store/find/tidy_names.hpp"
#include "store/io/staged_file.hpp"
#include "store/marks.hpp"

namespace regrow::folder_store {
namespace {

void write_tombstone(FileSystem& files, const StoredFile& tombstone, const NodeLocation& location) {
  const std::string path = join(location.folder, shard_name(tombstone, 0));
  StagedFile staged(files, path, "remove");
  write_frame(staged.file(), tombstone, location.node, 0);
  staged.publish(path, grant_for_shard(files, location, 0));
}

/// Returns the locations that could not take one. It throws if none could, unless deleting will make room.
std::map<std::string, const NodeLocation*> write_tombstones(FileSystem& files, const StoredFile& tombstone,
                                                            const std::vector<NodeLocation>& locations) {
  std::map<std::string, const NodeLocation*> left;
  std::optional<Error> obstacle;
  for (const NodeLocation& location : locations) {
    const std::optional<Error> fault = medium_fault_of([&] { write_tombstone(files, tombstone, location); });
    if (fault) left[location.folder] = &location;
    if (fault && fault->error_number() != ENOSPC && fault->error_number() != EDQUOT) obstacle = fault;
  }
  if (obstacle && left.size() == locations.size()) throw Error(*obstacle);
  return left;
}

/// The locations of the nodes that are there.
std::vector<NodeLocation> present_nodes(FileSystem& files, std::vector<NodeLocation> locations,
                                        Notes& notes) {
  const std::vector<FolderState> states = folder_states(files, folders_of(locations));
  const std::vector<unsigned> unmounted = find_unmounted(states);
  std::erase_if(locations, [&](const NodeLocation& location) {
    if (states[location.node] != FolderState::missing && !contains(unmounted, location.node)) return false;
    notes.push_back(
        concat("node ", location.node, " is away; once it is back, run this again to delete its shards"));
    return true;
  });
  return locations;
}

/// Locks a name and looks it up. If that finds no version, a search may, or else what is left of one.
NamedFile open_to_remove(StoreIndex& index, const std::string& name) {
  NamedFile file = index.open(name, LockMode::exclusive);
  index.reread(file);
  if (file.current() != nullptr) return file;
  file.lock.reset();
  std::vector<std::string> remains = index.contents().catalog.unusable;
  std::erase_if(remains, [&](const std::string& path) { return name_of_shard(path) != name; });
  file = index.open(name, LockMode::exclusive, remains);
  if (file.catalog.unreadable.empty() && !file.catalog.unusable.empty()) return file;
  file.lock.reset();
  return index.require(name, LockMode::exclusive);
}

}  // namespace

Notes remove_from_store(FileSystem& files, const std::string& store, const std::string& name,
                        const RunOptions& run) {
  require_folder(files, store);
  StoreIndex index(files, {store}, run);
  NamedFile file = open_to_remove(index, name);
  if (file.current() == nullptr) {
    remove_unusable(files, file.catalog);
    return {concat("no shard of '", name, "' was usable, so nothing records that it is removed")};
  }
  if (file.versions().size() == 1 && file.catalog.unusable.empty()) require_not_removed(file);
  if (file.may_hide_later()) file.fail_unreadable(concat("cannot remove '", name, "'"));

  Notes notes;
  const FoundFile current = *file.current();
  if (is_on_few_nodes(current)) notes.push_back(describe_few_nodes(current.file));
  const StoredFile& newest = file.latest();
  const StoredFile tombstone = file.is_removed() && newest.tag == current.file.tag
                                   ? current.file
                                   : with_mark(current.file.as_version(newest.version)).tombstone();
  const std::vector<NodeLocation> locations =
      present_nodes(files, locate_nodes_in_store(files, current, store, notes), notes);
  const std::map<std::string, const NodeLocation*> left = write_tombstones(files, tombstone, locations);

  index.reread(file);
  const std::set<std::string> folders = folders_to_tidy(file.versions(), folders_of(locations));
  const std::optional<Error> fault = first_fault_among(folders, [&](const std::string& folder) {
    tidy_names(files, tombstone, file.versions(), Delete::all, folder, notes);
    if (left.contains(folder)) write_tombstone(files, tombstone, *left.at(folder));
  });
  const std::string unfinished = concat("'", name, "' is removed, but not from every node; remove it again");
  if (fault) throw Error(ErrorKind::io, append_notes(unfinished, {fault->what()}), fault->error_number());
  if (!file.catalog.unreadable.empty()) file.fail_unreadable(unfinished);
  remove_unusable(files, file.catalog);
  return notes;
}

}  // namespace regrow::folder_store
