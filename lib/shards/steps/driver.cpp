#include "shards/steps/driver.hpp"

#include "base/cancellation.hpp"
#include "shards/steps/planning.hpp"

namespace regrow {
namespace {

constexpr unsigned max_full_attempts = 3;
// A disk that forgets what it is given must not keep a refresh going for ever.
constexpr unsigned max_refresh_passes = 100;

RepairTally attempt_repair(Carrier& carrier, std::span<NodeReader> nodes, const RepairOptions& options,
                           bool older_survives, Crew crew) {
  RepairTally tally;
  std::vector<NodeScan> scans = carrier.scan(nodes, options.quick, crew);
  FileReport report = collect_reports(nodes[0].file(), scans, tally.notes);
  FileReport within_reach{report.file, {}};
  for (unsigned node = 0; node < nodes.size(); ++node)
    contains(options.away, node) ? nodes[node].close() : within_reach.nodes.push_back(report.nodes[node]);
  const Corrections corrections(nodes, within_reach, options.quick ? Segments{} : all_segments, crew);
  for (unsigned node = 0; node < nodes.size() && !corrections.empty(); ++node) {
    if (contains(options.away, node)) continue;
    corrections.add_to(nodes[node], scans[node]);
    report.nodes[node] = scans[node].report;
  }
  const FileOutcome planned = plan_file(report, options, older_survives, crew, !corrections.empty());
  if (options.quick && !planned.tally.lost_ranges.empty())
    throw StalePlan("only a full check can find the damaged packets that may be corrected");
  const FileSchedule& schedule = planned.schedule;
  tally += planned.tally;
  tally.control_bytes += write_report({&report, 1}).size() + write_plan({&schedule, 1}).size();
  tally += {corrections.summary(schedule.mended_nodes)};
  if (!options.dry_run && !schedule.mended_nodes.empty())
    tally += carrier.carry_out(schedule, nodes, scans, corrections, crew);
  tally += count_work(schedule, tally.failures);
  return tally;
}

}  // namespace

RepairTally Carrier::carry_out(const FileSchedule& schedule, std::span<const NodeReader> nodes,
                               std::span<const NodeScan> scans, const Corrections& corrections, Crew crew) {
  Exchange within_process;
  return Rebuilding(schedule, nodes, scans, crew).carry_out(within_process, writers(), &corrections);
}

FileHealth verify_one_file(Carrier& carrier, Crew crew, Notes& notes) {
  const CancellationScope scope(&crew.meter);
  const std::vector<NodeReader> nodes = carrier.open();
  FileReport report = collect_reports(nodes[0].file(), carrier.scan(nodes, false, crew), notes);
  FileHealth health = assess_with_corrections(nodes, std::move(report), all_segments, crew);
  std::map<unsigned, std::uint64_t> weak_packets;  // By node.
  for (const Damage& weak : health.weak) weak_packets[weak.node] += weak.packets * weak.segments;
  for (const auto& [node, count] : weak_packets) {
    notes.push_back(concat("node ", node, " has ", counted(count, "weak packet"), " of '", health.file.name,
                           "': whole, but such that some k nodes cannot decode until the next repair"));
  }
  return health;
}

RepairTally repair_one_file(Carrier& carrier, RepairOptions options, bool older_survives, Crew crew) {
  const CancellationScope scope(&crew.meter);
  options.quick = options.quick && !options.refresh;
  RepairTally retries;
  for (unsigned full_attempts = 0;;) {
    std::vector<NodeReader> nodes = carrier.open();
    try {
      return attempt_repair(carrier, nodes, options, older_survives, crew) += retries;
    } catch (const StalePlan& stale) {
      if (!options.quick && ++full_attempts == max_full_attempts)
        fail(ErrorKind::io, "shards keep failing while they are repaired; last, ", stale.what());
      retries.notes.push_back(options.quick
                                  ? concat("a quick repair was not enough, so '", nodes[0].file().name,
                                           "' was checked in full and planned again")
                                  : "a packet failed during the repair, so it was planned again");
      options.quick = false;
    } catch (const UnwritableNode& unwritable) {
      options.skip.push_back(unwritable.node);
      retries.failures.emplace(unwritable.node, unwritable);
    }
  }
}

RepairTally repeat_until_refreshed(const RepairOptions& options, const std::function<RepairTally()>& pass) {
  RepairTally total = pass();
  bool has_written = !options.dry_run && !total.mended_nodes.empty();
  for (unsigned passes = 1;
       options.refresh && total.refresh_again && has_written && passes < max_refresh_passes; ++passes) {
    const RepairTally later = pass();
    has_written = !later.mended_nodes.empty();
    total.add_pass(later);
  }
  total.finish();
  return total;
}

}  // namespace regrow
