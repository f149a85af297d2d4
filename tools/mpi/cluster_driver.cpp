#include "mpi/cluster_driver.hpp"

#include "mpi/cluster_files.hpp"
#include "mpi/exchange.hpp"
#include "mpi/text_wire.hpp"
#include "store/decode.hpp"
#include "store/encode.hpp"
#include "store/find/tidy_names.hpp"
#include "store/format/names.hpp"
#include "store/scan/corrections.hpp"
#include "store/scan/damage_map.hpp"
#include "store/steps/node_faults.hpp"
#include "store/steps/planning.hpp"
#include "store/steps/refresh_passes.hpp"
#include "store/verify_store.hpp"

namespace regrow::mpi {
namespace {

/// Runs `work` on one rank over the whole cluster's folders, and gives its result to all.
FileSummary lead(const World& world, unsigned leader, const std::string& store,
                 const std::function<FileSummary(FileSystem&)>& work) {
  WireWriter out;
  std::vector<LostRange> lost_ranges;  // Only decode has any, and rank 0 leads it.
  lead_with_cluster_files(world, leader, store, [&](FileSystem& files) {
    const FileSummary done = work(files);
    const auto& [file, notes] = done;
    lost_ranges = done.lost_ranges;
    write_stored_file(out, {file.code, file.name, Geometry(file.code, file.packet_size, file.size), {}});
    write_texts(out, notes);
  });
  const Bytes bytes = world.broadcast(leader, out.take());
  WireReader in(bytes, "summary");
  FileSummary summary{.file = read_stored_file(in).info(), .lost_ranges = lost_ranges};
  read_texts(in, summary.notes);
  return summary;
}

/// Adds every rank's notes to rank 0's `notes`.
void gather_notes(const World& world, const Notes& own, Notes& notes) {
  WireWriter out;
  write_texts(out, own);
  for (const Bytes& bytes : world.gather(out.take())) {
    WireReader in(bytes, "note");
    read_texts(in, notes);
  }
}

/// Step 1 on every rank. The folders stay locked while this lives.
struct Reports {
  Reports(const World& world, const std::string& store, const std::string& name, LockMode lock,
          const RunOptions& run, bool quick = false) {
    const std::string path = node_folder(store, world.rank());
    FolderState state{};
    world.in_turn([&] {
      state = folder_states(disk(), {path})[0];
      folder.emplace(disk(), path, name.empty() ? FolderUse{lock} : FolderUse{lock, {name}, true}, run);
    });
    if (!world.first_where(state != FolderState::missing)) refuse(store, " has no node folder on any rank");
    std::vector<FolderState> states;
    for (const int each : world.share(static_cast<int>(state)))
      states.push_back(static_cast<FolderState>(each));
    unmounted = find_unmounted(states);
    unreadable = world.first_where(!folder->catalog().unreadable.empty());
    Bytes own;
    Notes own_notes;
    world.together([&] {
      scans = scan_folder(*folder, run, quick);
      own = report_folder(*folder, scans, own_notes);
      if (scans.empty()) own_notes.push_back(path + " holds no shard, and counts as a new node");
    });
    gathered = world.gather(own);
    gather_notes(world, own_notes, notes);
  }

  std::vector<ByteView> views() const { return {gathered.begin(), gathered.end()}; }

  std::optional<NodeFolder> folder;
  std::vector<unsigned> unmounted;
  std::optional<unsigned> unreadable;  // The first rank that could not open all of its shards.
  std::vector<NodeScan> scans;
  std::vector<Bytes> gathered;  // On rank 0, as are the notes.
  Notes notes;
};

}  // namespace

const World& ClusterDriver::enter(const std::vector<std::string>& stores) const {
  entered_ = true;
  world_->together([&] {
    if (stores.size() != 1) refuse("regrow-mpi takes one store, and rank I uses its folder node-I");
    if (stores[0].empty()) refuse("the store's path is empty");
  });
  return *world_;
}

void ClusterDriver::leave(const Error& error) const {
  if (!entered_) error_of([&] { world_->together([&] { throw Error(error); }); });
}

std::string ClusterDriver::launcher(unsigned nodes) const {
  return concat("mpirun -np ", nodes, " regrow-mpi");
}

RunOptions ClusterDriver::run_options(const cli::Arguments& arguments, cli::Console& console,
                                      const std::string& label) const {
  return {.threads = world_->allows_threads() ? cli::thread_count(arguments) : 1,
          .progress = console.progress(label),
          // Only rank 0's console is heard, and any rank may be the one that waits.
          .on_wait = [rank = world_->rank()](const std::string& reason) {
            cli::Console("regrow-mpi", {}).note(concat("rank ", rank, ": ", reason));
          }};
}

FileSummary ClusterDriver::encode(const Code& code, const std::string& input, const std::string& store,
                                  const EncodeOptions& options) const {
  const World& world = enter({store});
  bool has_input = false;
  world.together([&] {
    if (code.n() != world.size())
      refuse("n is ", code.n(), " but there are ", world.size(), " ranks; start one for each node");
    has_input = input != standard_input_path && disk().kind(input) != PathKind::missing;
  });
  return lead(world, world.first_where(has_input).value_or(0), store, [&](FileSystem& files) {
    return encode_to_store(files, code, *file_source(input), store, options);
  });
}

FileSummary ClusterDriver::decode(const std::vector<std::string>& paths, const std::string& output,
                                  const DecodeOptions& options) const {
  const World& world = enter(paths);
  return lead(world, 0, paths[0], [&](FileSystem& files) {
    return decode_paths(files, paths, *file_sink(output, options.overwrite), options);
  });
}

Health ClusterDriver::verify(const std::vector<std::string>& paths, const std::string& name,
                             const RunOptions& run) const {
  const World& world = enter(paths);
  const Reports reports(world, paths[0], name, LockMode::shared, run);
  Health health{.notes = reports.notes};
  if (world.rank() != 0) return health;
  for (const unsigned node : reports.unmounted)
    health.notes.push_back(describe_unmounted(node, node_folder(paths[0], node)));
  for (const auto& [file, is_ambiguous, replaced_survives] :
       merge_reports(reports.views(), name, health.notes)) {
    if (file.file.version.is_removed) continue;
    if (file.file.code.n() > world.size()) {
      health.notes.push_back(concat(describe_missing_ranks(file.file, world), "; the others count as lost"));
    }
    add_file_health(health, assess(file, run.threads), is_ambiguous);
    if (!health.files.back().lost_ranges.empty()) advise_on_corrections(file, health.notes);
  }
  if (reports.unreadable && health.condition == Condition::unrecoverable) fail_undecided(health.notes);
  if (health.files.empty() && !name.empty())
    refuse("no file called '", name, "' is stored there: it was removed");
  return health;
}

RepairSummary ClusterDriver::repair(const std::string& store, const RepairOptions& options,
                                    const RunOptions& run) const {
  const World& world = enter({store});
  const bool tries_quickly = options.quick && !options.refresh;
  try {
    if (tries_quickly) return repair_once(world, store, options, run);
  } catch (const Error& error) {
    // Every rank has the same error. If the trust is not to blame, the full attempt is refused too.
    if (error.kind() != ErrorKind::invalid) throw;
  }
  RepairOptions full = options;
  full.quick = false;
  RepairSummary summary = repeat_until_refreshed(
      full, [&] { return repair_once(world, store, full, run); },
      [&](bool again) { return world.first_where(again && world.rank() == 0).has_value(); });
  if (tries_quickly) {
    summary.notes.push_back(describe_broken_trust("the store") + "; the figures are those of that plan");
  }
  return summary;
}

RepairSummary ClusterDriver::repair_once(const World& world, const std::string& store,
                                         const RepairOptions& options, const RunOptions& run) {
  const Reports reports(world, store, options.name, options.dry_run ? LockMode::shared : LockMode::exclusive,
                        run, options.quick);
  PlannedRepair planned;
  world.together([&] {
    if (world.rank() != 0) return;
    RepairOptions reachable = options;
    for (const unsigned node : reports.unmounted) add_once(reachable.skip, node);
    planned = plan_from_reports(reports.views(), reachable, {run.threads});
    for (const unsigned node : reports.unmounted) {
      if (!contains(options.skip, node))
        add_failed_node(planned.summary, node, describe_unmounted(node, node_folder(store, node)));
    }
  });
  if (reports.unreadable && !planned.summary.lost_ranges.empty()) {
    add_failed_node(planned.summary, *reports.unreadable, unreadable_cause);
  }
  Notes& notes = planned.summary.notes;
  notes.insert(notes.begin(), reports.notes.begin(), reports.notes.end());
  if (options.dry_run) return planned.summary;

  const Bytes bytes = world.broadcast(0, std::move(planned.plan));
  Plan plan;
  Notes own_notes;
  world.together([&] {
    plan = read_plan(bytes);
    reclaim_staged(disk(), reports.folder->catalog(), own_notes);
  });
  for (const FilePlan& file_plan : plan.files) {
    if (file_plan.mended_nodes.empty()) continue;
    exchange_messages(world, *reports.folder, reports.scans, plan, file_plan, own_notes, planned.summary);
  }
  gather_notes(world, own_notes, notes);
  return planned.summary;
}

}  // namespace regrow::mpi
