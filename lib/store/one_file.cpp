#include "store/one_file.hpp"

#include <tuple>
#include <utility>

#include "repair/planner.hpp"
#include "store/scan/corrections.hpp"
#include "store/steps/carry_out.hpp"
#include "store/steps/planning.hpp"
#include "store/steps/refresh_passes.hpp"
#include "store/steps/repair_buffers.hpp"

namespace regrow {
namespace {

constexpr unsigned max_attempts = 3;

/// False, with nothing written, if a quick scan finds too few packets: only a full one can correct damaged
/// ones.
bool attempt_repair(FileSystem& files, const StoredFile& file, const std::vector<NodeLocation>& locations,
                    const RepairOptions& options, unsigned threads, Meter& meter, RepairSummary& summary) {
  std::vector<NodeReader> nodes = open_nodes(files, file, locations);
  std::vector<NodeScan> scans =
      options.quick ? scan_nodes_quickly(nodes, threads, meter) : scan_nodes(nodes, threads, meter);
  FileReport report = collect_reports(file, scans, summary.notes);
  const Corrections corrections(nodes, report, {0, options.quick ? 0 : file.geometry.segments()}, threads,
                                meter);
  for (std::size_t node = 0; node < nodes.size() && !corrections.empty(); ++node) {
    corrections.add_to(nodes[node], scans[node]);
    report.nodes[node] = scans[node].report;
  }
  // Planning moves no bytes, but must still be open to cancellation.
  const Progress still_wanted = [&](std::uint64_t /*done*/, std::uint64_t /*total*/) {
    meter.advance(0);
    return true;
  };
  // A refresh counts on the packets that it leaves, and corrected ones are not yet on their disks.
  const bool postpones = options.refresh && !corrections.empty() && has_searched_packets(report);
  summary.refresh_again |= postpones;
  if (postpones) add_once(summary.notes, std::string(refresh_again_note));
  const std::size_t lost_before = summary.lost_ranges.size();
  const FilePlan plan =
      plan_file(report, postpones ? without_refresh(options) : options, {threads, still_wanted}, summary);
  if (options.quick && summary.lost_ranges.size() > lost_before) return false;
  corrections.add_to(summary, plan.mended_nodes);
  summary.control_bytes += write_report({&report, 1}).size() + write_plan({&plan, 1}).size();
  if (!options.dry_run) carry_out(files, plan, nodes, scans, corrections, threads, meter, summary);
  return true;
}

/// Takes back what an attempt adds to a summary. Its long lists are not copied, as a store may have many
/// files.
class Checkpoint {
 public:
  explicit Checkpoint(RepairSummary& summary)
      : summary_(summary), notes_(summary.notes.size()), lost_ranges_(summary.lost_ranges.size()) {
    copy_all_but_lists(summary, saved_);
  }

  void restore() {
    copy_all_but_lists(saved_, summary_);
    summary_.notes.resize(notes_);
    summary_.lost_ranges.resize(lost_ranges_);
  }

 private:
  static void copy_all_but_lists(RepairSummary& from, RepairSummary& to) {
    auto lists_of_from = std::pair(std::exchange(from.notes, {}), std::exchange(from.lost_ranges, {}));
    auto lists_of_to = std::pair(std::exchange(to.notes, {}), std::exchange(to.lost_ranges, {}));
    to = from;
    std::tie(from.notes, from.lost_ranges) = std::move(lists_of_from);
    std::tie(to.notes, to.lost_ranges) = std::move(lists_of_to);
  }

  RepairSummary& summary_;
  RepairSummary saved_;
  std::size_t notes_;
  std::size_t lost_ranges_;
};

}  // namespace

FileHealth verify_one_file(FileSystem& files, const StoredFile& file,
                           const std::vector<NodeLocation>& locations, unsigned threads, Meter& meter,
                           Notes& notes) {
  const std::vector<NodeReader> nodes = open_nodes(files, file, locations);
  return assess_with_corrections(nodes, collect_reports(file, scan_nodes(nodes, threads, meter), notes),
                                 {0, file.geometry.segments()}, threads, meter);
}

void repair_one_file(FileSystem& files, const StoredFile& file, const std::vector<NodeLocation>& locations,
                     const RepairOptions& options, unsigned threads, Meter& meter, RepairSummary& summary) {
  RepairOptions full = options;
  full.quick = false;
  if (options.quick && !options.refresh) {
    Checkpoint start(summary);
    try {
      if (attempt_repair(files, file, locations, options, threads, meter, summary)) return;
    } catch (const Error& error) {
      // Whatever was refused, the trust may be to blame. If it is not, the full attempt is refused too.
      if (error.kind() != ErrorKind::invalid) throw;
    }
    start.restore();
    summary.notes.push_back(describe_broken_trust(concat("'", file.name, "'")));
  }
  for (unsigned attempt = 1;; ++attempt) {
    Checkpoint start(summary);
    try {
      attempt_repair(files, file, locations, full, threads, meter, summary);
      return;
    } catch (const StalePlan& stale) {
      if (attempt == max_attempts) {
        fail(ErrorKind::io, "shards keep failing while they are repaired; last, ", stale.what());
      }
      start.restore();
      summary.notes.emplace_back("a packet failed during the repair, so it was planned again");
    }
  }
}

}  // namespace regrow
