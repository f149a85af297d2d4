#include "shards/steps/planning.hpp"

#include <utility>

#include "base/cancellation.hpp"
#include "base/parallel.hpp"
#include "repair/planner.hpp"

namespace regrow {
namespace {

std::vector<unsigned> nodes_where(const FileReport& report,
                                  const std::function<bool(const NodeReport&)>& test) {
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
  const RareLosses rare_losses(damage_map, options);
  std::vector<StateOutcome> states(damage_map.states());
  crew.meter.expect(states.size());
  parallel_for(states.size(), damage_map.workers(crew.threads),
               [&](std::uint64_t state, unsigned /*worker*/) {
                 states[state] = plan_state(damage_map, rare_losses, state, options, may_refresh, false);
                 crew.meter.advance(1);
               });
  // If the last segment is short of packets its padding may help, so it is planned again as a state of its
  // own.
  std::vector<DamageMap::StateRun> runs = damage_map.runs();
  if (!runs.empty() && states[runs.back().state].shortfall.packets_needed > 0) {
    states.push_back(plan_state(damage_map, rare_losses, runs.back().state, options, may_refresh, true));
    if (--runs.back().end == runs.back().first) runs.pop_back();
    runs.push_back({{file.geometry.segments() - 1, file.geometry.segments()}, states.size() - 1});
  }

  FileOutcome planned{{file}};
  planned.schedule.moved_nodes = nodes_where(report, [](const NodeReport& node) { return !node.at_home; });
  planned.schedule.quick_nodes = nodes_where(report, [&](const NodeReport& node) {
    return !node.trusted_units.empty() && !contains(options.away, node.node);
  });
  RepairTally& tally = planned.tally;
  for (const DamageMap::StateRun& run : runs) {
    StateOutcome& state = states[run.state];
    tally += std::exchange(state.remarks, {});
    for (const NodeReport& node : report.nodes) {
      tally += count_reads(file.geometry, node, damage_map.segment_report(state.state, node.node),
                           state.routine ? &*state.routine : nullptr, run);
    }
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
    if (damage_map.is_untidy(node) && !is_left_unrepaired(options, node))
      planned.schedule.mended_nodes.push_back(node);
  }
  assemble(planned.schedule, runs, std::move(states));
  return planned;
}

/// A shard that is missing from a node which is left unrepaired may yet return, with any packets. So may any
/// packet that cannot be read of a node that is away.
std::vector<unsigned> find_unknown_nodes(const FileReport& report, const RepairOptions& options) {
  const Code& code = report.file.code;
  const std::vector<unsigned> known = nodes_where(report, [&](const NodeReport& node) {
    const auto lacks_packet = [](const NodeReport::ReportedRun& run) {
      return contains(run.segment_report.packet_ids, lost_id);
    };
    return node.shards >= code.units() &&
           !(contains(options.away, node.node) && std::ranges::any_of(node.runs, lacks_packet));
  });
  std::vector<unsigned> unknown;
  for (unsigned node = 0; node < code.n(); ++node) {
    if (is_left_unrepaired(options, node) && !contains(known, node)) unknown.push_back(node);
  }
  return unknown;
}

// Cauchy's generator is the default, so only the others show that another library's bytes were asked for.
void note_lost_compatibility(const FileSchedule& schedule, Notes& notes) {
  const Generator generator = schedule.file.code.options().generator.value_or(Generator::cauchy);
  if (generator == Generator::cauchy || !schedule.has_searches()) return;
  notes.push_back(concat(
      "a search gives '", schedule.file.name, "' packets that are no longer those of ",
      generator == Generator::jerasure ? "Jerasure" : "Backblaze",
      "'s code. To keep those, repair with the method `exact`; to get them back, with the option `refresh`"));
}

}  // namespace

FileOutcome plan_file(const FileReport& report, RepairOptions options, bool older_survives, Crew crew,
                      bool has_corrections) {
  check_method(options);
  for (std::vector<unsigned>* nodes : {&options.skip, &options.away}) {
    std::erase_if(*nodes, [&](unsigned node) { return node >= report.file.code.n(); });
    std::ranges::sort(*nodes);
  }
  const std::vector<unsigned> unknown = find_unknown_nodes(report, options);
  // The originals most likely fit beside whatever such a node brings back, and new packets often do not.
  if (!unknown.empty() && options.method == Method::automatic) options.method = Method::exact;
  const CancellationScope scope(&crew.meter);
  FileOutcome kept{{report.file}, {{.assumed_nodes = unknown}}};
  if (older_survives && report.file.version.is_removed) return kept;
  FileOutcome planned = plan_every_state(report, options, !has_corrections, crew);
  planned.tally += kept.tally;
  note_lost_compatibility(planned.schedule, planned.tally.notes);
  if (!older_survives) return planned;
  if (planned.tally.lost_ranges.empty() && planned.tally.failures.empty()) {
    require_full_reports(planned.schedule, "an older version");
    return planned;
  }
  kept.tally.failures = std::move(planned.tally.failures);
  kept.tally.lost_ranges = std::move(planned.tally.lost_ranges);
  kept.tally.notes.push_back(
      concat("'", report.file.name,
             "' is left as it is, so that the older version that survives is not overwritten"));
  return kept;
}

void check_absent_nodes(const RepairOptions& options, unsigned most_nodes) {
  for (const unsigned node : options.skip) {
    if (node >= most_nodes) refuse("cannot skip node ", node, ": the nodes are 0 to ", most_nodes - 1);
  }
  for (const unsigned node : options.away) {
    if (node >= most_nodes) refuse("node ", node, " cannot be away: the nodes are 0 to ", most_nodes - 1);
  }
}

}  // namespace regrow
