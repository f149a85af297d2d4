#include "store/remove.hpp"

#include <cerrno>

#include "base/lists.hpp"
#include "store/find/node_folders.hpp"
#include "store/find/site.hpp"
#include "store/find/store_index.hpp"
#include "store/find/tidy_names.hpp"
#include "store/format/names.hpp"
#include "store/format/record.hpp"
#include "store/io/path.hpp"
#include "store/io/refusal.hpp"
#include "store/io/staged_file.hpp"

namespace regrow {
namespace {

void write_tombstone(FileSystem& files, const StoredFile& tombstone, const Site& site) {
  const std::string path = join(site.folder, shard_name(tombstone, 0));
  StagedFile staged(files, path, "remove");
  write_frame(staged.file(), tombstone, site.node, 0);
  staged.publish(path, grant_for_shard(files, site, 0));
}

bool is_full_disk(const Error& error) {
  const auto* refusal = dynamic_cast<const Refusal*>(&error);
  return refusal != nullptr && (refusal->code() == ENOSPC || refusal->code() == EDQUOT);
}

/// Returns the sites that could not take one. It throws if none could, unless deleting will make room.
std::map<std::string, const Site*> write_tombstones(FileSystem& files, const StoredFile& tombstone,
                                                    const std::vector<Site>& sites) {
  std::map<std::string, const Site*> left;
  std::optional<Error> obstacle;
  for (const Site& site : sites) {
    try {
      write_tombstone(files, tombstone, site);
    } catch (const Error& error) {
      if (!is_fault_of_medium(error)) throw;
      if (!is_full_disk(error)) obstacle = error;
      left[site.folder] = &site;
    }
  }
  if (obstacle && left.size() == sites.size()) throw Error(*obstacle);
  return left;
}

/// The sites of the nodes that are there.
std::vector<Site> present_sites(FileSystem& files, std::vector<Site> sites, Notes& notes) {
  const std::vector<FolderState> states = folder_states(files, folders_of(sites));
  const std::vector<unsigned> unmounted = find_unmounted(states);
  std::erase_if(sites, [&](const Site& site) {
    if (states[site.node] != FolderState::missing && !contains(unmounted, site.node)) return false;
    notes.push_back(concat("node ", site.node, " is away; once it is back, repair deletes its shards"));
    return true;
  });
  return sites;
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

  Notes notes;
  const FoundFile current = *file.current();
  const StoredFile& newest = file.versions().back().file;
  const StoredFile tombstone = file.is_removed() && newest.tag == current.file.tag
                                   ? current.file
                                   : current.file.as_version(newest.version).tombstone();
  const std::vector<Site> sites =
      present_sites(files, find_sites_in_store(files, current, store, notes), notes);
  const std::map<std::string, const Site*> left = write_tombstones(files, tombstone, sites);

  index.reread(file);
  std::set<std::string> folders = node_folders_of(file.versions());
  for (const Site& site : sites) folders.insert(site.folder);
  Notes faults;
  for (const std::string& folder : folders) {
    const std::optional<Error> fault = medium_fault_of([&] {
      tidy_names(files, tombstone, file.versions(), folder, notes);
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
