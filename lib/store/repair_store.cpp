#include "store/repair_store.hpp"

#include "base/parallel.hpp"
#include "store/find/strangers.hpp"
#include "store/mend/node_folder.hpp"
#include "store/mend/planning.hpp"
#include "store/one_file.hpp"
#include "store/scan/survey.hpp"

namespace regrow {
namespace {

/// The repair of one store, while it is locked.
class StoreRepair {
 public:
  StoreRepair(FileSystem& files, const std::string& store, const RepairOptions& options,
              const RunOptions& run)
      : files_(files), store_(store), options_(options), threads_(run.threads), meter_(run.progress) {}

  RepairSummary run() {
    require_folder(files_, store_);
    const LockMode lock = options_.dry_run ? LockMode::shared : LockMode::exclusive;
    const Catalog catalog = catalog_own_files(files_, {store_}, lock);
    unsigned most_nodes = 0;
    for (const FoundFile& found : catalog.files) most_nodes = std::max(most_nodes, found.file.code.n());
    check_skipped_nodes(options_, most_nodes);
    summary_.notes = catalog.notes;
    summary_.lost_ranges = find_destroyed_files(catalog);
    for (const FoundFile& found : catalog.files) repair_file(found);
    return std::move(summary_);
  }

 private:
  void repair_file(const FoundFile& found) {
    const std::vector<Site> sites = find_sites(found, {store_}, summary_.notes);
    std::vector<std::string> folders;
    folders.reserve(sites.size());
    for (const Site& site : sites) folders.push_back(site.folder);
    if (folders[0].empty()) {
      refuse(store_, " is not a store: the shards of '", found.file.name, "' lie in it, not in node folders");
    }
    require_distinct(files_, folders);
    repair_sites(files_, found.file, sites, options_, threads_, meter_, summary_);
  }

  FileSystem& files_;
  const std::string& store_;
  const RepairOptions& options_;
  unsigned threads_;
  Meter meter_;
  RepairSummary summary_;
};

}  // namespace

Health verify_paths(FileSystem& files, const std::vector<std::string>& paths, const RunOptions& run) {
  const Catalog catalog = catalog_own_files(files, paths, LockMode::shared);
  Health health{.notes = catalog.notes};
  if (const std::vector<LostRange> destroyed = find_destroyed_files(catalog); !destroyed.empty()) {
    health.condition = Condition::unrecoverable;
    health.notes.insert(health.notes.begin(), describe_loss(destroyed));
  }
  Meter meter(run.progress);
  for (const FoundFile& found : catalog.files) {
    const std::vector<Site> sites = find_sites(found, paths, health.notes);
    add_file_health(health, verify_sites(files, found.file, sites, run.threads, meter, health.notes));
  }
  return health;
}

void add_file_health(Health& health, FileHealth file) {
  health.condition = std::max(health.condition, file.condition);
  health.lost_packets += file.lost_packets;
  health.files.push_back(std::move(file));
}

RepairSummary repair_in_process(FileSystem& files, const std::string& store, const RepairOptions& options,
                                const RunOptions& run) {
  return StoreRepair(files, store, options, run).run();
}

RepairSummary require_complete(RepairSummary summary) {
  if (summary.lost_ranges.empty()) return summary;
  const std::string message = describe_loss(summary.lost_ranges);
  throw RepairError(ErrorKind::unrecoverable, message, std::move(summary));
}

}  // namespace regrow
