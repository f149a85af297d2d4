#include "shards/steps/rebuilder.hpp"

#include <utility>

namespace regrow {
namespace {

const NodeReport::ReportedRun& run_of(const NodeReport& report, std::uint64_t segment) {
  return *std::ranges::upper_bound(report.runs, segment, {}, &NodeReport::ReportedRun::end);
}

std::string describe(const Task& task, const StoredFile& file) {
  return concat("segment ", task.segment, " of '", file.name, "'");
}

}  // namespace

Rebuilder::Rebuilder(const FileSchedule& schedule, const NodeReader& node, NodeScan scan)
    : schedule_(schedule), node_(node), scan_(std::move(scan)) {
  for (const ShardRepair shard_repair : scan_.shard_repair)
    needs_writing_.push_back(shard_repair != ShardRepair::none);
  for (const FileSchedule::ScheduledRun& run : schedule.runs) {
    const SegmentRoutine& routine = schedule.routines[run.routine];
    if (!contains(routine.receivers, node.node())) continue;
    for (std::uint64_t segment = run.first; segment < run.end; segment = run_of(scan_.report, segment).end)
      compare(routine, run_of(scan_.report, segment).segment_report, segment);
  }
}

void Rebuilder::compare(const SegmentRoutine& routine, const SegmentReport& held, std::uint64_t segment) {
  const auto stale = [&](const std::string& change) {
    return StalePlan(schedule_.file, node_.node(),
                     concat(change, " of segment ", segment, " changed after the report"));
  };
  for (unsigned unit = 0; unit < held.tables.size(); ++unit) {
    if (held.tables[unit] == 0) needs_writing_[unit] = true;
  }
  if (!held.tables.empty() && !contains(held.tables, 1) && !contains(routine.table.receivers, node_.node()))
    throw stale("the fingerprints");

  const auto wanted = routine.new_packets.find(node_.node());
  for (unsigned slot = 0; wanted != routine.new_packets.end() && slot < held.packet_ids.size(); ++slot) {
    const PacketId id = held.packet_ids[slot];
    if (const auto row = wanted->second.find(slot); row != wanted->second.end()) {
      if (id == node_.packet_id(slot, hash64(row->second))) continue;  // An earlier run has written it.
      const unsigned unit = geometry_.unit_of(slot);
      needs_writing_[unit] = true;
      if (id == lost_id) continue;
      // A good packet is to be replaced. The file may need it until all of the unit's new packets are there,
      // so the shard is written anew and swapped in whole.
      scan_.shard_repair[unit] = ShardRepair::rewrite;
    }
    if (id != routine.reported_id(node_.node(), slot)) throw stale(concat("packet ", slot));
  }
}

bool Rebuilder::writes_in_place() const {
  for (unsigned unit = 0; unit < needs_writing_.size(); ++unit) {
    if (needs_writing_[unit] && !writes_anew(unit)) return true;
  }
  return false;
}

void Rebuilder::start(const OpenWriter& open_writer) {
  writers_.resize(needs_writing_.size());
  for (unsigned unit = 0; unit < writers_.size(); ++unit) {
    if (!needs_writing_[unit]) continue;
    writers_[unit] = open_writer(node_, unit, writes_anew(unit));
    if (writes_anew(unit)) copy_survivors(unit);
  }
}

// A new shard starts with a copy of every record of the unit that survives, whole or damaged.
void Rebuilder::copy_survivors(unsigned unit) const {
  Record record;
  std::uint64_t first = 0;
  for (const auto& [end, held] : scan_.report.runs) {
    std::vector<unsigned> whole;
    if (!geometry_.is_lean() && held.tables[unit] != 0) whole.push_back(0);
    for (unsigned position = 1; position < geometry_.records_per_segment(); ++position) {
      const unsigned slot = geometry_.slot_at(unit, position);
      if (held.packet_ids[slot] != lost_id) {
        whole.push_back(position);
      } else if (node_.first_copy(unit) != nullptr) {
        copy_damaged({first, end}, slot);
      }
    }
    for (std::uint64_t segment = first; segment < end && !whole.empty(); ++segment) {
      for (const unsigned position : whole) copy_record(segment, unit, position, record);
    }
    first = end;
  }
}

// A corrected packet is left out, because Rebuilding writes those of a segment together.
void Rebuilder::copy_record(std::uint64_t segment, unsigned unit, unsigned position, Record& record) const {
  const unsigned slot = geometry_.slot_at(unit, position);
  if (position != 0 && node_.corrected.checksums.contains({segment, slot})) return;
  if (!node_.read(segment, unit, position, Search::yes, record))
    throw StalePlan(schedule_.file, node_.node(),
                    concat("a record of segment ", segment, " can no longer be read"));
  if (position == 0) return write_table(segment, unit, record.payload);
  write_packet(segment, slot, record.coefficients, record.payload);
}

// If this repair cannot rebuild a damaged packet, a later one may yet correct it.
void Rebuilder::copy_damaged(Segments segments, unsigned slot) const {
  File& shard = writers_[geometry_.unit_of(slot)]->file();
  Buffer buffer;
  for (const Segments& held : node_.extent()) {
    const auto [first, end] = held.within(segments);
    for (std::uint64_t segment = first; segment < end; ++segment) {
      if (const auto damaged = node_.read_damaged_packet(segment, slot, buffer))
        shard.write_bytes(geometry_.record_offset(segment, geometry_.position_of(slot)), damaged->bytes);
    }
  }
}

void Rebuilder::rebuild(const Task& task, RepairBuffers& buffers) const {
  static const SlotRows none;
  const SegmentReport& held = run_of(scan_.report, task.segment).segment_report;
  const Summed table = find_table(task, held, buffers);
  const auto entry = task.routine.new_packets.find(node_.node());
  const SlotRows& wanted = entry == task.routine.new_packets.end() ? none : entry->second;
  const std::vector<std::uint8_t*> packets = make_packets(task, wanted, buffers);
  const std::size_t bytes = geometry_.coded_bytes(task.segment);
  for (const auto& [slot, row] : wanted)
    buffers.checker.submit({packets[slot], bytes}, {task.segment, {node_.node(), slot}, row, table.bytes});
  if (!buffers.checker.find_wrong().empty()) blame_wrong_packet(task, table.bytes, buffers);
  if (writers_.empty()) return;

  for (unsigned unit = 0; unit < held.tables.size(); ++unit) {
    if (held.tables[unit] == 0) write_table(task.segment, unit, table);
  }
  for (const auto& [slot, row] : wanted) {
    const Summed coefficients(row);
    if (held.packet_ids[slot] != node_.packet_id(slot, coefficients.checksum))
      write_packet(task.segment, slot, coefficients, Summed({packets[slot], bytes}));
  }
}

Summed Rebuilder::find_table(const Task& task, const SegmentReport& held, RepairBuffers& buffers) const {
  for (unsigned unit = 0; unit < held.tables.size(); ++unit) {
    if (held.tables[unit] != 0) return buffers.read_table(node_, task, unit);
  }
  if (held.tables.empty()) return {};
  const TableTransfer& transfer = task.routine.table;
  if (transfer.holder) return Summed(buffers.parts[transfer.holder->node].back());

  const std::size_t solved_bytes = transfer.sources.size() * fingerprint_bytes;
  std::uint8_t* const solved = buffers.solved_table.reserve(solved_bytes);
  std::vector<const std::uint8_t*> heard;
  std::vector<std::uint8_t*> entries;
  for (std::size_t i = 0; i < transfer.sources.size(); ++i) {
    const unsigned sender = transfer.sources[i].node;
    const bool follows = i > 0 && transfer.sources[i - 1].node == sender;
    heard.push_back(follows ? heard.back() + fingerprint_bytes : buffers.parts[sender].back().data());
    entries.push_back(solved + i * fingerprint_bytes);
  }
  Transform(*transfer.solution).apply(heard, entries, fingerprint_bytes);
  const std::size_t size = geometry_.table_bytes();
  if (std::all_of(solved + size, solved + solved_bytes, std::logical_not())) return Summed({solved, size});
  const std::string contradiction =
      concat("the packets of ", describe(task, schedule_.file),
             " contradict one another, and no table of fingerprints is left to say which is wrong; decode "
             "the file from other sets of nodes until one passes, and encode it again");
  if (!schedule_.quick_nodes.empty()) throw StalePlan(contradiction);
  refuse(contradiction);
}

std::vector<std::uint8_t*> Rebuilder::make_packets(const Task& task, const SlotRows& wanted,
                                                   RepairBuffers& buffers) const {
  const SegmentRoutine& routine = task.routine;
  const std::size_t bytes = geometry_.coded_bytes(task.segment);
  std::vector<std::uint8_t*> stored;
  for (const std::uint8_t* packet :
       buffers.read_packets(node_, task, routine.slots_read_to_rebuild(node_.node())))
    stored.push_back(const_cast<std::uint8_t*>(packet));  // RepairPlan only reads these.
  if (wanted.empty()) return stored;
  std::uint8_t* next = buffers.new_packets.reserve(wanted.size() * bytes);
  for (const auto& [slot, row] : wanted) {
    stored[slot] = std::exchange(next, next + bytes);
    if (routine.reported_id(node_.node(), slot) == padding_id)
      buffers.checker.make_padding(task.segment, node_.packet_number(slot), {stored[slot], bytes});
  }
  std::vector<const std::uint8_t*> broadcasts;
  for (const Recipe::Send& send : routine.recipe().sends) {
    const MessagePart& part = buffers.parts[send.node];  // Its own is empty, unless it needs it.
    for (unsigned broadcast = 0; broadcast < routine.repair.sent_packets(send.node); ++broadcast)
      broadcasts.push_back(part.empty() ? nullptr : part[broadcast].data());
  }
  routine.repair.rebuild(node_.node(), broadcasts, stored, bytes);
  return stored;
}

// Broadcasts are not checked as they arrive, because a wrong one shows in the packets made from it. Once that
// has happened, this finds the sender to name in the error.
void Rebuilder::blame_wrong_packet(const Task& task, ByteView table, RepairBuffers& buffers) const {
  const SegmentRoutine& routine = task.routine;
  auto row = routine.sent_coefficients.begin();
  for (const Recipe::Send& send : routine.recipe().sends) {
    const MessagePart& part = buffers.parts[send.node];
    for (unsigned broadcast = 0; broadcast < routine.repair.sent_packets(send.node); ++broadcast, ++row) {
      // A lean packet is checked by its place, which a mixed one does not have.
      const std::optional<unsigned> slot = routine.repair.slot_sent_unchanged(send.node, broadcast);
      if (part.empty() || (geometry_.is_lean() && !slot) ||
          buffers.checker.matches(part[broadcast],
                                  {task.segment, {send.node, slot.value_or(0)}, *row, table}))
        continue;
      throw StalePlan(concat("node ", send.node, " sent a wrong packet for ", describe(task, schedule_.file),
                             ": its fingerprint does not match, so nothing was rebuilt from it; plan again "
                             "after a full check"));
    }
  }
  throw StalePlan(concat("node ", node_.node(), " rebuilt a wrong packet for ",
                         describe(task, schedule_.file),
                         ": its fingerprint does not match, so it was not written"));
}

void Rebuilder::write_table(std::uint64_t segment, unsigned unit, const Summed& table) const {
  RecordBatch batch(schedule_.file.tag, node_.node(), segment);
  batch.add_table(unit, table);
  batch.write(writers_[unit]->file(), geometry_);
}

void Rebuilder::write_packet(std::uint64_t segment, unsigned slot, const Summed& coefficients,
                             const Summed& payload) const {
  RecordBatch batch(schedule_.file.tag, node_.node(), segment);
  batch.add_packet(slot, coefficients, payload);
  batch.write(writers_[geometry_.unit_of(slot)]->file(), geometry_);
}

void Rebuilder::sync() const {
  for (const auto& writer : writers_) {
    if (writer) writer->file().sync();
  }
}

void Rebuilder::commit(Notes& notes) {
  for (unsigned unit = 0; unit < writers_.size(); ++unit) {
    if (!writers_[unit]) continue;
    if (scan_.shard_repair[unit] >= ShardRepair::frame)
      write_frame(writers_[unit]->file(), schedule_.file, node_.node(), unit);
    writers_[unit]->commit(notes);
  }
}

}  // namespace regrow
