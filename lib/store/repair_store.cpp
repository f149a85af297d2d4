#include "store/repair_store.hpp"

#include "base/parallel.hpp"
#include "store/mend/planning.hpp"
#include "store/mend/rebuilder.hpp"
#include "store/scan/node_folder.hpp"
#include "store/scan/strangers.hpp"
#include "store/scan/survey.hpp"

namespace regrow {
namespace {

constexpr unsigned max_attempts = 3;

void carry_out(FileSystem& files, const FilePlan& plan, std::span<const NodeReader> nodes,
               std::span<const NodeScan> scans, unsigned threads, Meter& meter, Notes& notes) {
  std::map<unsigned, Rebuilder> rebuilders;
  for (const unsigned node : plan.mended_nodes) {
    rebuilders.try_emplace(node, plan, nodes[node], scans[node]).first->second.start(files);
  }
  const Schedule schedule(plan, [](const Step& /*step*/) { return true; });
  const std::uint64_t segment_bytes = plan.file.geometry.segment_bytes();
  meter.expect(schedule.size() * segment_bytes);
  const unsigned workers = repair_workers(plan.file, schedule, threads);
  PerWorker<Workbench> benches(workers);
  parallel_for(schedule.size(), workers, [&](std::uint64_t index, unsigned worker) {
    Workbench& bench = benches.get(worker, plan.file);
    const Task task = schedule[index];
    std::map<unsigned, ByteView> air;
    for (const unsigned sender : task.step.senders()) {
      air[sender] = bench.make_parcel(nodes[sender], task, bench.parcels[sender]);
    }
    for (const unsigned receiver : task.step.receivers) {
      rebuilders.at(receiver).rebuild(
          task, [&](unsigned sender) { return air.at(sender); }, bench);
    }
    meter.advance(segment_bytes);
  });
  for (auto& [node, rebuilder] : rebuilders) rebuilder.commit(notes);
}

/// The repair of one store, while it is locked.
class StoreRepair {
 public:
  StoreRepair(FileSystem& files, const std::string& store, const RepairOptions& options, Writes writes,
              const RunOptions& run)
      : files_(files),
        store_(store),
        options_(options),
        writes_(writes),
        threads_(run.threads),
        meter_(run.progress) {}

  RepairSummary run() {
    require_folder(files_, store_);
    const LockMode lock = writes_ == Writes::yes ? LockMode::exclusive : LockMode::shared;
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
    for (unsigned attempt = 1;; ++attempt) {
      const std::size_t lost_before = summary_.lost_ranges.size();
      try {
        attempt_file(found.file, sites);
        return;
      } catch (const StalePlan& stale) {
        if (attempt == max_attempts) {
          fail(ErrorKind::io, "shards keep failing while they are repaired; last, ", stale.what());
        }
        summary_.lost_ranges.resize(lost_before);
        summary_.notes.push_back("a packet failed during the repair, so it was planned again");
      }
    }
  }

  void attempt_file(const StoredFile& file, const std::vector<Site>& sites) {
    const std::vector<NodeReader> nodes = open_nodes(files_, file, sites);
    const std::vector<NodeScan> scans = scan_nodes(nodes, threads_, meter_);
    const FileReport report = collect_reports(file, scans, summary_.notes);
    // Planning moves no bytes, but must still be open to cancellation.
    const Progress still_wanted = [&](std::uint64_t /*done*/, std::uint64_t /*total*/) {
      meter_.advance(0);
      return true;
    };
    const FilePlan plan = plan_file(report, options_, {threads_, still_wanted}, summary_);
    summary_.control_bytes += write_report({&report, 1}).size() + write_plan({&plan, 1}).size();
    if (writes_ == Writes::yes) carry_out(files_, plan, nodes, scans, threads_, meter_, summary_.notes);
  }

  FileSystem& files_;
  const std::string& store_;
  const RepairOptions& options_;
  Writes writes_;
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
    const std::vector<NodeReader> nodes =
        open_nodes(files, found.file, find_sites(found, paths, health.notes));
    const FileReport report =
        collect_reports(found.file, scan_nodes(nodes, run.threads, meter), health.notes);
    add_file_health(health, assess(report, run.threads));
  }
  return health;
}

void add_file_health(Health& health, FileHealth file) {
  health.condition = std::max(health.condition, file.condition);
  health.lost_packets += file.lost_packets;
  health.files.push_back(std::move(file));
}

RepairSummary repair_in_process(FileSystem& files, const std::string& store, const RepairOptions& options,
                                Writes writes, const RunOptions& run) {
  return StoreRepair(files, store, options, writes, run).run();
}

}  // namespace regrow
