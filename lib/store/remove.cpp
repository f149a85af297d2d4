#include "store/remove.hpp"

#include <cerrno>

#include "base/lists.hpp"
#include "store/find/node_folders.hpp"
#include "store/find/node_location.hpp"
#include "store/find/store_index.hpp"
#include "store/find/tidy_names.hpp"
#include "store/format/names.hpp"
#include "store/format/record.hpp"
#include "store/io/path.hpp"
#include "store/io/refusal.hpp"
#include "store/io/staged_file.hpp"

namespace regrow {
namespace {

void write_tombstone(FileSystem& files, const StoredFile& tombstone, const NodeLocation& location) {
  const std::string path = join(location.folder, shard_name(tombstone, 0));
  StagedFile staged(files, path, "remove");
  write_frame(staged.file(), tombstone, location.node, 0);
  staged.publish(path, grant_for_shard(files, location, 0));
}

bool is_full_disk(const Error& error) {
  const auto* refusal = dynamic_cast<const Refusal*>(&error);
  return refusal != nullptr && (refusal->code() == ENOSPC || refusal->code() == EDQUOT);
}

/// Returns the locations that could not take one. It throws if none could, unless deleting will make room.
std::map<std::string, const NodeLocation*> write_tombstones(FileSystem& files, const StoredFile& tombstone,
                                                            const std::vector<NodeLocation>& locations) {
  std::map<std::string, const NodeLocation*> left;
  std::optional<Error> obstacle;
  for (const NodeLocation& location : locations) {
    try {
      write_tombstone(files, tombstone, location);
    } catch (const Error& error) {
      if (!is_fault_of_medium(error)) throw;
      if (!is_full_disk(error)) obstacle = error;
      left[location.folder] = &location;
    }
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
    notes.push_back(concat("node ", location.node, " is away; once it is back, repair deletes its shards"));
    return true;
  });
  return locations;
}

}  // namespace

Notes remove_from_store(FileSystem& files, const std::string& store, const std::string& name,
                        const RunOptions& run) {
  require_folder(files, store);
  StoreIndex index(files, {store}, run);
  NamedFile file = index.open(name, LockMode::exclusive);
  const auto remove_unusable = [&] {
    for (const std::string& path : file.catalog.unusable) {
      if (node_of_folder(parent_folder(path))) remove_durably(files, path);
    }
  };
  if (file.current() == nullptr) {
    if (file.catalog.unreadable.empty() && !file.catalog.unusable.empty()) {
      remove_unusable();
      return {concat("no shard of '", name, "' was usable, so nothing records that it is removed")};
    }
    file.lock.reset();
    file = index.require(name, LockMode::exclusive);
  }
  if (file.versions().size() == 1) require_not_removed(file);
  if (file.may_hide_later())
    fail(ErrorKind::io, append_notes(concat("cannot remove '", name, "'"), file.notes()));

  Notes notes;
  const FoundFile current = *file.current();
  if (is_on_few_nodes(current)) notes.push_back(describe_few_nodes(current.file));
  const StoredFile& newest = file.latest();
  const StoredFile tombstone = file.is_removed() && newest.tag == current.file.tag
                                   ? current.file
                                   : current.file.as_version(newest.version).tombstone();
  const std::vector<NodeLocation> locations =
      present_nodes(files, locate_nodes_in_store(files, current, store, notes), notes);
  const std::map<std::string, const NodeLocation*> left = write_tombstones(files, tombstone, locations);

  index.reread(file);
  std::set<std::string> folders = node_folders_of(file.versions());
  for (const NodeLocation& location : locations) folders.insert(location.folder);
  Notes faults;
  for (const std::string& folder : folders) {
    const std::optional<Error> fault = medium_fault_of([&] {
      tidy_names(files, tombstone, file.versions(), Delete::all, folder, notes);
      if (left.contains(folder)) write_tombstone(files, tombstone, *left.at(folder));
    });
    if (fault) faults.emplace_back(fault->what());
  }
  if (!file.catalog.unreadable.empty()) merge_notes(faults, file.catalog.notes);
  if (!faults.empty()) {
    fail(ErrorKind::io,
         append_notes(concat("'", name, "' is removed, but not from every node; repair finishes that"),
                      faults));
  }
  remove_unusable();
  return notes;
}

}  // namespace regrow
