#include "shards/format/names.hpp"
#include "shards/io/path.hpp"
#include "shards/steps/planning.hpp"
#include "store/commands.hpp"
#include "store/find/node_folders.hpp"
#include "store/find/tidy_names.hpp"
#include "store/marks.hpp"

namespace regrow::folder_store {
namespace {

class StoreRepair {
 public:
  StoreRepair(FileSystem& files, const std::string& store, const RepairOptions& options,
              const RunOptions& run, const MakeCarrier& make_carrier)
      : files_(files), make_carrier_(make_carrier), store_(store), options_(options), run_(run) {}

  RepairTally run() {
    require_folder(files_, store_);
    RepairTally tally = options_.name.empty() ? repair_all() : repair_one();
    if (!ambiguous_.empty() && tally.lost_ranges.empty() && tally.failures.empty()) {
      refuse(append_notes("decode cannot choose between versions, which is beyond repair", ambiguous_));
    }
    return tally;
  }

 private:
  RepairTally repair_all() {
    const Contents& all = index_.contents();
    RepairTally tally{{.lost_ranges = all.destroyed, .notes = all.notes}};
    const bool reclaimed = !options_.dry_run && reclaim_staged(files_, all.catalog, tally.notes);
    // An encode that was killed may have left nothing else.
    if (reclaimed && all.names.empty() && all.notes.empty()) return tally;
    index_.require_contents();
    unsigned most_nodes = 0;
    for (const FoundFile& found : all.catalog.files) most_nodes = std::max(most_nodes, found.file.code.n());
    check_absent_nodes(options_, most_nodes);
    tally += blame_unreadable(all.closed, all.catalog);
    for (const std::string& name : all.names) {
      NamedFile file = index_.open(name, mode_);
      tally += repair(file);
    }
    return tally;
  }

  RepairTally repair_one() {
    NamedFile file = index_.require(options_.name, mode_);
    check_absent_nodes(options_, file.current()->file.code.n());
    RepairTally tally = repair(file);
    if (tally.lost_ranges.empty() || !index_.has_more_of(file)) return tally;
    file.lock.reset();
    file = index_.require(options_.name, mode_);
    tally.add_pass(repair(file));
    return tally;
  }

  RepairTally repair(NamedFile& file) {
    RepairTally tally{{.notes = file.notes()}};
    if (file.is_removed() && file.choice.replaced_survives) return tally;
    std::vector<NodeLocation> locations;
    for (const FoundFile* found : file.with_standing(Standing::current)) {
      locations = locate_nodes_in_store(files_, *found, store_, tally.notes);
      if (!options_.dry_run) hand_on_marks(*found, locations, tally.notes);
      tally += repair_version(found->file, locations, file.choice.replaced_survives);
    }
    if (file.current() == nullptr || !tally.lost_ranges.empty()) {
      tally += blame_unreadable(file.catalog.unreadable, file.catalog);
    } else if (file.choice.is_ambiguous) {
      merge_notes(ambiguous_, file.choice.notes);
    } else if (!options_.dry_run &&
               (file.versions().size() > 1 || count_shards(*file.current()).spare_shards > 0)) {
      tally += tidy(file, locations, tally.failures);
    }
    return tally;
  }

  void hand_on_marks(const FoundFile& found, std::vector<NodeLocation> locations, Notes& notes) {
    std::erase_if(locations,
                  [&](const NodeLocation& location) { return is_left_unrepaired(options_, location.node); });
    hand_on_mark(files_, found.file.version.mark, found, folders_of(locations), notes);
  }

  RepairTally repair_version(const StoredFile& file, const std::vector<NodeLocation>& locations,
                             bool older_survives) {
    RepairTally tally;
    RepairOptions options = options_;
    for (const auto& [node, cause] : mounts_.unmounted(file, locations)) {
      if (is_left_unrepaired(options, node)) continue;
      options.skip.push_back(node);
      tally.failures.try_emplace(node, ErrorKind::io, cause);
    }
    tally += repair_one_file(*make_carrier_(files_, file, locations), options, older_survives,
                             {run_.threads, index_.meter()});
    return tally;
  }

  RepairTally tidy(NamedFile& file, const std::vector<NodeLocation>& locations,
                   const std::map<unsigned, Error>& failures) {
    const StoredFile current = file.current()->file;
    index_.reread(file);
    // This finds the copies that were put aside too, and those may keep a removed file alive.
    if (file.is_removed() && file.choice.replaced_survives) return {{.notes = file.choice.notes}};
    std::set<std::string> folders = folders_to_tidy(file.versions(), folders_of(locations));
    for (const NodeLocation& location : locations) {
      if (is_left_unrepaired(options_, location.node) || failures.contains(location.node))
        folders.erase(location.folder);
    }
    RepairTally tally;
    for (const std::string& folder : folders) {
      const auto fault = medium_fault_of(
          [&] { tidy_names(files_, current, file.versions(), Delete::replaced, folder, tally.notes); });
      if (fault) tally += blame(folder, *fault, {});
    }
    return tally;
  }

  static RepairTally blame_unreadable(const std::vector<std::string>& paths, const Catalog& catalog) {
    RepairTally tally;
    for (const std::string& path : paths)
      tally +=
          blame(path, {ErrorKind::io, "what it holds cannot be read", catalog.error_number}, catalog.notes);
    return tally;
  }

  /// Counts the node on which a path lies as failed. If it lies on none, the whole repair fails.
  static RepairTally blame(const std::string& path, const Error& cause, const Notes& notes) {
    const std::optional<unsigned> node = node_of_folder(node_of_folder(path) ? path : parent_folder(path));
    if (node) return {{}, {{*node, cause}}};
    throw Error(ErrorKind::io, append_notes(concat("cannot use ", path, ": ", cause.what()), notes),
                cause.error_number());
  }

  FileSystem& files_;
  const MakeCarrier& make_carrier_;
  const std::string& store_;
  const RepairOptions& options_;
  const RunOptions& run_;
  LockMode mode_ = options_.dry_run ? LockMode::shared : LockMode::exclusive;
  StoreIndex index_{files_, {store_}, run_};
  MountCheck mounts_{files_};
  Notes ambiguous_;
};

}  // namespace

RepairTally repair_in_process(FileSystem& files, const std::string& store, const RepairOptions& options,
                              const RunOptions& run, const MakeCarrier& make_carrier) {
  return repeat_until_refreshed(options,
                                [&] { return StoreRepair(files, store, options, run, make_carrier).run(); });
}

}  // namespace regrow::folder_store
