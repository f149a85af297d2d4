#include "shards/steps/costs.hpp"

#include "shards/format/message.hpp"

namespace regrow {
namespace {

constexpr std::uint64_t page_bytes = 4096;

/// How much of a packet's record is read.
enum class Reading { none, head, whole };

/// For one segment of one shard. Records do not start on pages, so on average the pages that are touched
/// reach one page into each gap between reads. The gap before the first read began in the segment before.
std::uint64_t page_bytes_touched(const Geometry& geometry, std::uint64_t segment,
                                 std::span<const Reading> readings) {
  std::vector<std::uint64_t> gaps{geometry.record_bytes(segment, 0)};
  const std::uint64_t record_bytes = geometry.record_bytes(segment, 1);
  std::uint64_t bytes = 0;
  for (const Reading reading : readings) {
    const std::uint64_t read = reading == Reading::whole  ? record_bytes
                               : reading == Reading::head ? record_head_bytes
                                                          : 0;
    bytes += read;
    if (read > 0) gaps.push_back(0);
    gaps.back() += record_bytes - read;
  }
  if (bytes == 0) return 0;
  gaps.back() += gaps.front();
  for (const std::uint64_t gap : std::span(gaps).subspan(1)) bytes += std::min(gap, page_bytes);
  return bytes;
}

}  // namespace

RepairTally count_reads(const Geometry& geometry, const NodeReport& node, const SegmentReport& held,
                        const SegmentRoutine* routine, Segments segments) {
  std::vector<Reading> readings(held.packet_ids.size(), Reading::whole);
  std::vector<bool> is_needed(readings.size());
  if (routine != nullptr && !node.trusted_units.empty()) {
    for (const unsigned slot : routine->slots_read_to_send(node.node)) is_needed[slot] = true;
    for (const unsigned slot : routine->slots_read_to_rebuild(node.node)) is_needed[slot] = true;
  }
  RepairTally tally;
  for (unsigned slot = 0; slot < readings.size(); ++slot) {
    if (held.packet_ids[slot] == lost_id) {
      readings[slot] = Reading::none;
    } else if (!contains(node.trusted_units, geometry.unit_of(slot))) {
      tally.checked_bytes += geometry.packet_bytes(segments);
    } else if (!is_needed[slot]) {
      tally.unchecked_bytes += geometry.packet_bytes(segments);
      readings[slot] = geometry.is_lean() ? Reading::none : Reading::head;
    }
  }
  // The header and its copy, which a full check touches along with their neighbours.
  if (segments.first == 0) tally.touched_bytes += node.trusted_units.size() * 2 * page_bytes;
  const std::size_t unit_packets = geometry.records_per_segment() - 1;
  for (std::size_t first = 0; first < readings.size(); first += unit_packets) {
    const auto of_unit = std::span(readings).subspan(first, unit_packets);
    // Only the last segment of a file is shorter than the others.
    tally.touched_bytes += (segments.count() - 1) * page_bytes_touched(geometry, segments.first, of_unit) +
                           page_bytes_touched(geometry, segments.end - 1, of_unit);
  }
  return tally;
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

}  // namespace regrow
