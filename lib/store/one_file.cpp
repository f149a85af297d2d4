#include "store/one_file.hpp"

#include "repair/planner.hpp"
#include "store/mend/carry_out.hpp"
#include "store/mend/planning.hpp"
#include "store/mend/refresh_passes.hpp"
#include "store/mend/workbench.hpp"
#include "store/scan/corrections.hpp"

namespace regrow {
namespace {

constexpr unsigned max_attempts = 3;

void attempt_repair(FileSystem& files, const StoredFile& file, const std::vector<Site>& sites,
                    const RepairOptions& options, unsigned threads, Meter& meter, RepairSummary& summary) {
  std::vector<NodeReader> nodes = open_nodes(files, file, sites);
  std::vector<NodeScan> scans = scan_nodes(nodes, threads, meter);
  FileReport report = collect_reports(file, scans, summary.notes);
  const Corrections corrections(nodes, report, {0, file.geometry.segments()}, threads, meter);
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
  if (postpones) add_once(summary.notes, std::string(refresh_again_note));
  const FilePlan plan =
      plan_file(report, postpones ? without_refresh(options) : options, {threads, still_wanted}, summary);
  corrections.add_to(summary, plan.mended_nodes);
  summary.control_bytes += write_report({&report, 1}).size() + write_plan({&plan, 1}).size();
  if (!options.dry_run) carry_out(files, plan, nodes, scans, threads, meter, summary);
}

}  // namespace

FileHealth verify_sites(FileSystem& files, const StoredFile& file, const std::vector<Site>& sites,
                        unsigned threads, Meter& meter, Notes& notes) {
  const std::vector<NodeReader> nodes = open_nodes(files, file, sites);
  return assess_with_corrections(nodes, collect_reports(file, scan_nodes(nodes, threads, meter), notes),
                                 {0, file.geometry.segments()}, threads, meter);
}

void repair_sites(FileSystem& files, const StoredFile& file, const std::vector<Site>& sites,
                  const RepairOptions& options, unsigned threads, Meter& meter, RepairSummary& summary) {
  for (unsigned attempt = 1;; ++attempt) {
    const std::size_t lost_before = summary.lost_ranges.size();
    try {
      return attempt_repair(files, file, sites, options, threads, meter, summary);
    } catch (const StalePlan& stale) {
      if (attempt == max_attempts) {
        fail(ErrorKind::io, "shards keep failing while they are repaired; last, ", stale.what());
      }
      summary.lost_ranges.resize(lost_before);
      summary.notes.emplace_back("a packet failed during the repair, so it was planned again");
    }
  }
}

}  // namespace regrow
