#include "shards/scan/corrections.hpp"

#include <utility>

#include "base/cancellation.hpp"
#include "base/parallel.hpp"
#include "repair/model/block.hpp"
#include "shards/format/plan.hpp"
#include "shards/scan/damage_map.hpp"

namespace regrow {
namespace {

std::vector<unsigned> units_with_losses(const SegmentReport& segment_report, const Geometry& geometry) {
  std::vector<unsigned> units;
  for (unsigned slot = 0; slot < segment_report.packet_ids.size(); ++slot) {
    if (segment_report.packet_ids[slot] == lost_id) add_once(units, geometry.unit_of(slot));
  }
  return units;
}

std::vector<std::uint8_t> find_short_states(const DamageMap& damage_map, unsigned threads) {
  std::vector<std::uint8_t> is_short(damage_map.states());
  parallel_for(is_short.size(), damage_map.workers(threads), [&](std::uint64_t state, unsigned /*worker*/) {
    is_short[state] = !damage_map.is_fresh(state) &&
                      damage_map.inventory(state).rank() < damage_map.file().code.source_packets();
  });
  return is_short;
}

/// The segments in which more may be known than the reports say, each with its state.
std::vector<std::pair<std::uint64_t, std::size_t>> find_hopeful_segments(std::span<const NodeReader> nodes,
                                                                         const DamageMap& damage_map,
                                                                         Segments range, unsigned threads) {
  const Geometry& geometry = damage_map.file().geometry;
  const std::vector<std::uint8_t> is_short = find_short_states(damage_map, threads);
  std::map<std::uint64_t, std::size_t> hopeful;
  for (const DamageMap::StateRun& run : damage_map.runs()) {
    if (is_short[run.state] == 0) continue;
    const auto add = [&](Segments held) {
      const auto [first, end] = held.within(run).within(range);
      for (std::uint64_t segment = first; segment < end; ++segment) hopeful[segment] = run.state;
    };
    const std::uint64_t last = geometry.segments() - 1;
    if (geometry.filled_packets(last) < damage_map.file().code.source_packets()) add({last, last + 1});
    for (const NodeReader& node : nodes) {
      const auto has_shard = [&](unsigned unit) { return node.first_copy(unit) != nullptr; };
      if (node.has_duplicates() ||
          std::ranges::any_of(units_with_losses(damage_map.segment_report(run.state, node.node()), geometry),
                              has_shard)) {
        std::ranges::for_each(node.extent(), add);
      }
    }
  }
  return {hopeful.begin(), hopeful.end()};
}

std::uint64_t stored_segment_bytes(const StoredFile& file) {
  return file.geometry.packet_size() * file.code.n() * file.code.packets();
}

unsigned workers_for(const StoredFile& file, std::size_t segments, unsigned threads) {
  return worker_count(threads, 2 * stored_segment_bytes(file), segments * stored_segment_bytes(file));
}

}  // namespace

Corrections::Corrections(std::span<const NodeReader> nodes, const FileReport& report, Segments range,
                         Crew crew)
    : nodes_(nodes) {
  const DamageMap damage_map(report);
  const auto hopeful = find_hopeful_segments(nodes, damage_map, range, crew.threads);
  if (hopeful.empty()) return;
  const std::uint64_t stored_bytes = stored_segment_bytes(report.file);
  crew.meter.expect(hopeful.size() * stored_bytes);
  const unsigned workers = workers_for(report.file, hopeful.size(), crew.threads);
  PerWorker<SegmentReader> readers(workers);
  std::mutex mutex;
  parallel_for(hopeful.size(), workers, [&](std::uint64_t index, unsigned worker) {
    const auto [number, state] = hopeful[index];
    CorrectedSegment segment = examine(readers.get(worker, nodes), number, damage_map.inventory(state));
    crew.meter.advance(stored_bytes);
    const std::scoped_lock lock(mutex);
    if (!segment.packets.empty()) segments_[number] = std::move(segment);
  });
}

// Every packet that can be corrected in a short stripe is kept, even if the stripe could do without it. If it
// were not, a repair would write a new packet over that record, whose bytes are still needed to locate the
// errors in the others.
Corrections::CorrectedSegment Corrections::examine(SegmentReader& reader, std::uint64_t segment,
                                                   Inventory inventory) const {
  const Code code = inventory.code();
  const Shortfall shortfall(inventory);
  reader.read_all(segment);

  CorrectedSegment result;
  std::vector<unsigned> gained;
  for (const Slots& slots : independent_slots(reader.inventory())) {
    if (!shortfall.touches(slots, code)) continue;
    for (unsigned packet = 0; packet < code.n() * code.packets(); ++packet) {
      if (!contains(slots, packet % code.packets()) || reader.read(packet) == lost_id) continue;
      ++result.packets_read;
      if (inventory.is_lost(packet / code.packets(), packet % code.packets())) gained.push_back(packet);
    }
  }

  const bool has_searches = !nodes_[0].file().geometry.is_lean();
  const auto is_inferred = [&](unsigned packet) {
    return has_searches && reader.provenance(packet) == SegmentReader::Provenance::inferred;
  };
  std::ranges::stable_sort(gained, {}, is_inferred);
  for (const unsigned packet : gained) {
    const Record& record = reader.record(packet);
    const unsigned rank = is_inferred(packet) ? inventory.rank() : 0;
    reader.add_to(inventory, packet);
    // Its place may have held a searched packet, so unless it is needed the planner decides what goes there.
    if (is_inferred(packet) && inventory.rank() == rank) continue;
    const PacketId packet_id = reader.read(packet);
    const ByteView row = packet_id == original_id ? ByteView() : record.coefficients.bytes;
    result.packets.push_back(
        {place_of(code, packet), packet_id, Bytes(row.begin(), row.end()), record.payload.checksum});
  }
  return result;
}

void Corrections::add_to(NodeReport& report) const {
  auto next = segments_.begin();
  for (const NodeReport::ReportedRun& run : std::exchange(report.runs, {})) {
    for (; next != segments_.end() && next->first < run.end; ++next) {
      SegmentReport segment_report = run.segment_report;
      for (const CorrectedPacket& packet : next->second.packets) {
        if (packet.place.node != report.node) continue;
        segment_report.packet_ids[packet.place.slot] = packet.packet_id;
        if (packet.packet_id != original_id)
          report.coefficients.try_emplace(packet.packet_id, packet.coefficients);
        report.untidy = true;
      }
      report.extend(next->first, run.segment_report);
      report.extend(next->first + 1, segment_report);
    }
    report.extend(run.end, run.segment_report);
  }
}

void Corrections::add_to(NodeReader& node, NodeScan& scan) const {
  add_to(scan.report);
  for (const auto& [number, segment] : segments_) {
    for (const CorrectedPacket& packet : segment.packets) {
      if (packet.place.node != node.node()) continue;
      node.corrected.checksums[{number, packet.place.slot}] = packet.checksum;
      ShardRepair& shard_repair = scan.shard_repair[node.file().geometry.unit_of(packet.place.slot)];
      shard_repair = std::max(shard_repair, ShardRepair::corrections);
    }
  }
  node.corrected.read = [this, number = node.node()](std::uint64_t segment, unsigned slot, Record& record) {
    return correct_again(segment, {number, slot}, record);
  };
}

// The record's bytes stay in this thread's reader, until the thread asks for another segment.
bool Corrections::correct_again(std::uint64_t segment, Place place, Record& record) const {
  std::unique_lock lock(readers_mutex_);
  auto& [reader, last_read] =
      readers_.try_emplace(std::this_thread::get_id(), nodes_, std::nullopt).first->second;
  lock.unlock();
  if (std::exchange(last_read, std::nullopt) != segment) reader.read_all(segment);
  last_read = segment;
  const unsigned packet = place.node * nodes_[0].file().code.packets() + place.slot;
  record.payload = reader.record(packet).payload;
  record.coefficients = reader.record(packet).coefficients;
  return reader.read(packet) != lost_id;
}

void Corrections::write_all(
    unsigned threads, const std::function<void(std::uint64_t segment, Place, const Record&)>& write) const {
  const std::vector<std::pair<std::uint64_t, CorrectedSegment>> all(segments_.begin(), segments_.end());
  const StoredFile& file = nodes_[0].file();
  parallel_for(all.size(), workers_for(file, all.size(), threads), [&](std::uint64_t index, unsigned) {
    const auto& [number, segment] = all[index];
    std::vector<Record> records(segment.packets.size());
    for (std::size_t i = 0; i < records.size(); ++i) {
      const CorrectedPacket& packet = segment.packets[i];
      const auto [node, slot] = packet.place;
      if (!correct_again(number, packet.place, records[i]) ||
          records[i].payload.checksum != packet.checksum ||
          nodes_[node].packet_id(slot, records[i].coefficients.checksum) != packet.packet_id)
        throw StalePlan(file, node, concat("packet ", slot, " can no longer be corrected"));
    }
    for (std::size_t i = 0; i < records.size(); ++i) write(number, segment.packets[i].place, records[i]);
  });
}

RepairSummary Corrections::summary(const std::vector<unsigned>& mended_nodes) const {
  RepairSummary summary;
  const StoredFile& file = nodes_[0].file();
  for (const auto& [number, segment] : segments_) {
    const std::uint64_t written = std::ranges::count_if(segment.packets, [&](const CorrectedPacket& packet) {
      return contains(mended_nodes, packet.place.node);
    });
    if (written == 0) continue;
    summary.lost_packets += written;
    const std::uint64_t bytes = file.geometry.packet_bytes(number);
    summary.lost_bytes += written * bytes;
    // To locate errors, all the packets of those stripes were brought together. Conventional repair would
    // have had to do the same.
    summary.sent_packets += segment.packets_read;
    for (std::uint64_t* sum : {&summary.sent_bytes, &summary.read_bytes, &summary.conventional_bytes}) {
      *sum += segment.packets_read * bytes;
    }
  }
  if (summary.lost_packets == 0) return summary;
  add_once(summary.methods, Method::conventional);
  summary.notes.push_back(concat("too few packets of '", file.name, "' were whole, so ", summary.lost_packets,
                                 " more came from damaged ones whose errors were located, or else from the "
                                 "file's padding or duplicate shards"));
  return summary;
}

FileHealth assess_with_corrections(std::span<const NodeReader> nodes, FileReport report, Segments range,
                                   Crew crew) {
  const CancellationScope scope(&crew.meter);
  FileHealth health = assess(report, crew.threads);
  if (health.lost_ranges.empty()) return health;
  const Corrections corrections(nodes, report, range, crew);
  if (corrections.empty()) return health;
  for (NodeReport& node : report.nodes) corrections.add_to(node);
  health.lost_ranges = assess(report, crew.threads).lost_ranges;
  if (health.lost_ranges.empty()) health.condition = Condition::repairable;
  return health;
}

void advise_on_corrections(const FileReport& report, Notes& notes) {
  const DamageMap damage_map(report);
  const std::vector<std::uint8_t> is_short = find_short_states(damage_map, 1);
  for (std::size_t state = 0; state < damage_map.states(); ++state) {
    const auto has_damaged_shard = [&](const NodeReport& node) {
      const auto lossy = units_with_losses(damage_map.segment_report(state, node.node), report.file.geometry);
      return lossy.size() + node.shards > report.file.code.units();
    };
    if (is_short[state] == 0 || std::ranges::none_of(report.nodes, has_damaged_shard)) continue;
    notes.push_back(
        concat("the damaged packets of '", report.file.name,
               "' may save more than is said here, but only where they meet: run `regrow repair` on "
               "a store that has all the node folders, or `regrow-mpi repair`"));
    return;
  }
}

}  // namespace regrow
