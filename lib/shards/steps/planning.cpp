#include "shards/steps/planning.hpp"

#include <utility>

#include "base/cancellation.hpp"
#include "base/parallel.hpp"
#include "repair/planner.hpp"
#include "shards/format/message.hpp"

namespace regrow {
namespace {

bool is_quick(const NodeReport& node) { return !node.trusted_units.empty(); }

std::vector<unsigned> nodes_where(const FileReport& report, bool (*test)(const NodeReport&)) {
  std::vector<unsigned> nodes;
  for (const NodeReport& node : report.nodes) {
    if (test(node)) nodes.push_back(node.node);
  }
  std::ranges::sort(nodes);
  return nodes;
}

/// A packet that a quick report took on trust may be bad, and the data about to be overwritten may then be
/// the only way to rebuild it.
void require_full_reports(const FileSchedule& schedule, std::string_view what) {
  if (schedule.quick_nodes.empty()) return;
  throw StalePlan(concat("the repair of '", schedule.file.name, "' would overwrite ", what,
                         ", so it needs a full check, and node ", schedule.quick_nodes.front(),
                         " made a quick report"));
}

bool overwrites_packets(const SegmentRoutine& routine) {
  for (const auto& [node, packets] : routine.new_packets) {
    for (const auto& [slot, row] : packets) {
      if (const PacketId id = routine.reported_id(node, slot); id != lost_id && id != padding_id) return true;
    }
  }
  return false;
}

/// Counts the bytes that were checked, and those taken on trust, in some segments of one state that have
/// `bytes` in each slot. A trusted packet that the plan reads is in neither count: it is checked when it is
/// read.
RepairTally count_checks(const FileReport& report, const DamageMap& damage_map, const StateOutcome& state,
                         std::uint64_t bytes) {
  RepairTally tally;
  for (const NodeReport& node : report.nodes) {
    std::vector<unsigned> reads;
    if (state.routine && is_quick(node)) {
      reads = state.routine->slots_read_to_send(node.node);
      std::ranges::copy(state.routine->slots_read_to_rebuild(node.node), std::back_inserter(reads));
    }
    const std::vector<PacketId>& ids = damage_map.segment_report(state.state, node.node).packet_ids;
    for (unsigned slot = 0; slot < ids.size(); ++slot) {
      const bool is_trusted = contains(node.trusted_units, report.file.geometry.unit_of(slot));
      if (ids[slot] != lost_id && !(is_trusted && contains(reads, slot)))
        (is_trusted ? tally.unchecked_bytes : tally.checked_bytes) += bytes;
    }
  }
  return tally;
}

/// Moves the plans of the states that have one into `schedule`, and lists the nodes that write anything.
void assemble(FileSchedule& schedule, std::span<const DamageMap::StateRun> runs,
              std::vector<StateOutcome> states) {
  std::map<std::size_t, std::size_t> plan_of_state;
  for (const DamageMap::StateRun& run : runs) {
    if (!states[run.state].routine) continue;
    const auto [entry, is_new] = plan_of_state.try_emplace(run.state, schedule.routines.size());
    if (is_new) schedule.routines.push_back(std::move(*states[run.state].routine));
    schedule.runs.push_back({run, entry->second});
    for (const unsigned node : schedule.routines[entry->second].receivers)
      add_once(schedule.mended_nodes, node);
  }
  std::ranges::sort(schedule.mended_nodes);
}

FileOutcome plan_every_state(const FileReport& report, const RepairOptions& options, bool may_refresh,
                             Crew crew) {
  const StoredFile& file = report.file;
  const DamageMap damage_map(report);
  std::vector<StateOutcome> states(damage_map.states());
  crew.meter.expect(states.size());
  parallel_for(states.size(), damage_map.workers(crew.threads),
               [&](std::uint64_t state, unsigned /*worker*/) {
                 states[state] = plan_state(damage_map, state, options, may_refresh, false);
                 crew.meter.advance(1);
               });
  // If the last segment is short of packets its padding may help, so it is planned again as a state of its
  // own.
  std::vector<DamageMap::StateRun> runs = damage_map.runs();
  if (!runs.empty() && states[runs.back().state].shortfall.packets_needed > 0) {
    states.push_back(plan_state(damage_map, runs.back().state, options, may_refresh, true));
    if (--runs.back().end == runs.back().first) runs.pop_back();
    runs.push_back({{file.geometry.segments() - 1, file.geometry.segments()}, states.size() - 1});
  }

  FileOutcome planned{{file}};
  planned.schedule.moved_nodes = nodes_where(report, [](const NodeReport& node) { return !node.at_home; });
  planned.schedule.quick_nodes = nodes_where(report, is_quick);
  RepairTally& tally = planned.tally;
  for (const DamageMap::StateRun& run : runs) {
    StateOutcome& state = states[run.state];
    tally += std::exchange(state.remarks, {});
    tally += count_checks(report, damage_map, state, file.geometry.packet_bytes(run));
    add_lost_ranges(tally.lost_ranges, file, run, state.shortfall);
    if (state.shortfall.packets_needed > 0 && tally.lost_ranges.empty())
      tally.notes.push_back(
          concat("'", file.name, "' decodes, but cannot be repaired in full; decode it and encode it again"));
    if (state.routine && overwrites_packets(*state.routine))
      require_full_reports(planned.schedule, "packets that are there");
  }
  // Shards of a file in which every stripe is short of rank are left exactly as they are.
  if (!states.empty() && std::ranges::none_of(states, &StateOutcome::has_sound_stripe)) return planned;
  for (unsigned node = 0; node < file.code.n(); ++node) {
    if (damage_map.is_untidy(node) && !contains(options.skip, node))
      planned.schedule.mended_nodes.push_back(node);
  }
  assemble(planned.schedule, runs, std::move(states));
  return planned;
}

}  // namespace

FileOutcome plan_file(const FileReport& report, RepairOptions options, bool older_survives, Crew crew,
                      bool has_corrections) {
  check_method(options);
  std::erase_if(options.skip, [&](unsigned node) { return node >= report.file.code.n(); });
  std::ranges::sort(options.skip);
  const CancellationScope scope(&crew.meter);
  FileOutcome kept{{report.file}};
  if (older_survives && report.file.version.is_removed) return kept;
  FileOutcome planned = plan_every_state(report, options, !has_corrections, crew);
  if (!older_survives) return planned;
  if (planned.tally.lost_ranges.empty()) {
    require_full_reports(planned.schedule, "an older version");
    return planned;
  }
  kept.tally.lost_ranges = std::move(planned.tally.lost_ranges);
  kept.tally.notes.push_back(
      concat("'", report.file.name,
             "' is left as it is, so that the older version that survives is not overwritten"));
  return kept;
}

RepairTally count_work(const FileSchedule& schedule, const std::map<unsigned, Error>& failures) {
  RepairTally tally;
  for (const FileSchedule::ScheduledRun& run : schedule.runs) {
    const SegmentRoutine& routine = schedule.routines[run.routine];
    const RepairPlan& repair = routine.repair;
    const std::uint64_t bytes = schedule.file.geometry.packet_bytes(run);
    for (const auto& [node, packets] : routine.new_packets) {
      if (failures.contains(node)) continue;
      tally.lost_packets += packets.size() * run.count();
      tally.lost_bytes += packets.size() * bytes;
    }
    for (const Recipe::Send& send : routine.recipe().sends) {
      if (contains(routine.padding_senders, send.node)) continue;
      tally.read_bytes += send.reads.size() * bytes;
      tally.sent_packets += repair.sent_packets(send.node) * run.count();
      tally.sent_bytes += repair.sent_packets(send.node) * bytes;
    }
    tally.conventional_bytes += repair.conventional_packets() * bytes;
    tally.failure_probability = std::max(tally.failure_probability, repair.failure_probability());
    for (const Method method : repair.methods()) add_once(tally.methods, method);
    for (const unsigned node : repair.assumed_nodes()) add_once(tally.assumed_nodes, node);
  }
  tally.control_bytes = message_overhead(schedule);
  for (const unsigned node : schedule.mended_nodes) {
    if (!failures.contains(node)) tally.mended_nodes.push_back(node);
  }
  return tally;
}

void check_skipped_nodes(const RepairOptions& options, unsigned most_nodes) {
  for (const unsigned node : options.skip) {
    if (node >= most_nodes) refuse("cannot skip node ", node, ": the nodes are 0 to ", most_nodes - 1);
  }
}

}  // namespace regrow
