#include "shards/format/plan.hpp"

#include "code/code_wire.hpp"
#include "shards/format/record.hpp"

namespace regrow {
namespace {

bool uses_padding(const SegmentRoutine& routine) {
  return std::ranges::any_of(routine.packet_ids,
                             [](const auto& entry) { return entry.second == padding_id; });
}

enum TableSource : unsigned { no_table, from_holder, from_sources };

void write_nodes(WireWriter& out, const std::vector<unsigned>& nodes) {
  out.u32(nodes.size());
  for (const unsigned node : nodes) out.u16(node);
}

void write_table_transfer(WireWriter& out, const TableTransfer& table) {
  write_nodes(out, table.receivers);
  if (table.holder) {
    out.u8(from_holder);
    out.u16(table.holder->node);
    out.u16(table.holder->unit);
  } else if (table.solution) {
    out.u8(from_sources);
    out.u32(table.sources.size());
    for (const Place& table_source : table.sources) {
      out.u16(table_source.node);
      out.u16(table_source.slot);
    }
    write_matrix(out, *table.solution);
  } else {
    out.u8(no_table);
  }
}

void write_routine(WireWriter& out, const SegmentRoutine& routine) {
  write_recipe(out, routine.recipe());
  write_nodes(out, routine.receivers);
  write_table_transfer(out, routine.table);
  for (const Bytes& row : routine.sent_coefficients) out.bytes(row);
  for (const Recipe::Rebuild& rebuild : routine.recipe().rebuilds) {
    for (const unsigned slot : rebuild.slots) out.bytes(routine.new_packets.at(rebuild.node).at(slot));
  }
  out.u32(routine.packet_ids.size());
  for (const auto& [place, packet_id] : routine.packet_ids) {
    out.u16(place.first);
    out.u16(place.second);
    out.u64(packet_id);
  }
}

/// Reads the part of a plan that is about one file, checking every index against it.
class ScheduleReader {
 public:
  explicit ScheduleReader(WireReader& in)
      : in_(in), schedule_{read_stored_file(in)}, code_(schedule_.file.code) {}

  FileSchedule read() {
    schedule_.mended_nodes = nodes();
    schedule_.moved_nodes = nodes();
    if (in_.version() > 1) schedule_.quick_nodes = nodes();
    for (unsigned routines = in_.count(1); routines > 0; --routines) schedule_.routines.push_back(routine());
    std::uint64_t covered = 0;
    for (unsigned runs = in_.count(12); runs > 0; --runs) {
      const FileSchedule::ScheduledRun run{{in_.u32(), in_.u32()}, in_.u32()};
      in_.require(
          covered <= run.first && run.first < run.end && run.end <= schedule_.file.geometry.segments(),
          "its segments are out of order, or past the file's end");
      in_.require(run.routine < schedule_.routines.size(), "a run of segments has no plan");
      in_.require(run.first + 1 == schedule_.file.geometry.segments() ||
                      !uses_padding(schedule_.routines[run.routine]),
                  "it relies on padding before the last segment");
      covered = run.end;
      schedule_.runs.push_back(run);
    }
    return std::move(schedule_);
  }

 private:
  unsigned below(unsigned limit) {
    const unsigned index = in_.u16();
    in_.require(index < limit, "a node, unit or slot is out of range");
    return index;
  }

  Place place() { return {below(code_.n()), below(code_.packets())}; }

  std::vector<unsigned> nodes() {
    std::vector<unsigned> list;
    for (unsigned count = in_.count(2); count > 0; --count) {
      const unsigned node = below(code_.n());
      in_.require(list.empty() || list.back() < node, "its nodes are out of order");
      list.push_back(node);
    }
    return list;
  }

  Bytes row() {
    const ByteView bytes = in_.bytes(schedule_.file.geometry.coefficient_bytes(1));
    return {bytes.begin(), bytes.end()};
  }

  void read_table_sources(TableTransfer& table) {
    const unsigned count = in_.count(4);
    in_.require(count >= code_.source_packets() && count <= code_.n() * code_.packets(),
                "it has too few table sources, or too many");
    while (table.sources.size() < count) {
      const Place table_source = place();
      in_.require(table.sources.empty() || table.sources.back().node <= table_source.node,
                  "its table sources are out of order");
      table.sources.push_back(table_source);
    }
    table.solution = read_matrix(in_, code_.field(), table.sources.size(), table.sources.size());
  }

  TableTransfer table_transfer() {
    TableTransfer table;
    table.receivers = nodes();
    in_.require(table.receivers.empty() || !schedule_.file.geometry.is_lean(),
                "its file has no tables to send");
    const unsigned source = in_.u8();
    in_.require(source <= from_sources && (source == no_table) == table.receivers.empty(),
                "a table of fingerprints has no source, or no receiver");
    if (source == from_holder) {
      table.holder = {below(code_.n()), below(code_.units())};
      in_.require(!contains(table.receivers, table.holder->node), "a node sends a table to itself");
    }
    if (source == from_sources) read_table_sources(table);
    return table;
  }

  SegmentRoutine routine() {
    SegmentRoutine routine{PlanInternals::from_recipe(code_, read_recipe(in_, code_)), nodes(),
                           table_transfer()};
    for (unsigned sent = routine.repair.sent_packets(); sent > 0; --sent)
      routine.sent_coefficients.push_back(row());
    for (const Recipe::Rebuild& rebuild : routine.recipe().rebuilds) {
      for (const unsigned slot : rebuild.slots) routine.new_packets[rebuild.node][slot] = row();
      in_.require(contains(routine.receivers, rebuild.node), "a node rebuilds but receives nothing");
    }
    in_.require(std::ranges::includes(schedule_.mended_nodes, routine.receivers),
                "a node receives but is not repaired");
    for (unsigned packet_ids = in_.count(12); packet_ids > 0; --packet_ids) {
      const Place relied_on = place();
      const PacketId id = routine.packet_ids[{relied_on.node, relied_on.slot}] = in_.u64();
      in_.require(id != padding_id || is_padding(schedule_.file, relied_on),
                  "it takes a packet for padding that is none");
    }
    routine.complete(schedule_.file.geometry);
    return routine;
  }

  WireReader& in_;
  FileSchedule schedule_;
  Code code_;
};

}  // namespace

bool is_padding(const StoredFile& file, Place place) {
  const unsigned packet = place.node * file.code.packets() + place.slot;
  return file.geometry.segments() > 0 &&
         packet >= file.geometry.filled_packets(file.geometry.segments() - 1) &&
         packet < file.code.source_packets();
}

void SegmentRoutine::complete(const Geometry& geometry) {
  const Code& code = repair.code();
  for (unsigned node = 0; node < code.n(); ++node) {
    const std::vector<unsigned> reads = slots_read_to_send(node);
    const auto is_stored = [&](unsigned slot) { return reported_id(node, slot) != padding_id; };
    if (table.is_held_by(node) || std::ranges::any_of(reads, is_stored)) {
      senders.push_back(node);
    } else if (!reads.empty()) {
      padding_senders.push_back(node);
    }
  }
  for (const auto& [place, id] : packet_ids) {
    const auto [node, slot] = place;
    if (id != padding_id || !contains(receivers, node)) continue;
    // The row of a source packet has a single 1.
    Bytes row(geometry.coefficient_bytes(1));
    if (!row.empty()) row[(node * code.packets() + slot) * code.field().word_bytes()] = 1;
    new_packets[node].try_emplace(slot, std::move(row));
  }
}

PacketId SegmentRoutine::reported_id(unsigned node, unsigned slot) const {
  const auto entry = packet_ids.find({node, slot});
  return entry == packet_ids.end() ? original_id : entry->second;
}

std::vector<unsigned> SegmentRoutine::slots_read_to_send(unsigned node) const {
  std::vector<unsigned> slots = repair.slots_read_to_send(node);
  for (const Place& source : table.sources) {
    if (source.node == node) add_once(slots, source.slot);
  }
  return slots;
}

std::span<const unsigned> SegmentRoutine::slots_read_to_rebuild(unsigned node) const {
  const auto rebuild = std::ranges::find(recipe().rebuilds, node, &Recipe::Rebuild::node);
  return rebuild == recipe().rebuilds.end() ? std::span<const unsigned>() : rebuild->reads;
}

std::size_t SegmentRoutine::fingerprints_from(unsigned node, const Geometry& geometry) const {
  return table.is_held_by(node) ? geometry.table_bytes() / fingerprint_bytes
                                : std::ranges::count(table.sources, node, &Place::node);
}

std::size_t SegmentRoutine::sealed_part_bytes(unsigned node, const Geometry& geometry,
                                              std::uint64_t segment) const {
  return repair.sent_packets(node) * geometry.coded_bytes(segment) +
         fingerprints_from(node, geometry) * fingerprint_bytes + checksum_bytes;
}

bool SegmentRoutine::needs(unsigned receiver, unsigned sender) const {
  const bool is_heard = receiver != sender || recipe().overwrites_what_it_sends(sender);
  if (is_heard && new_packets.contains(receiver) && repair.sent_packets(sender) > 0) return true;
  return contains(table.receivers, receiver) &&
         (table.is_held_by(sender) || std::ranges::count(table.sources, sender, &Place::node) > 0);
}

bool FileSchedule::has_searches() const {
  for (const SegmentRoutine& routine : routines) {
    for (const auto& [node, rows] : routine.new_packets) {
      for (const auto& [slot, row] : rows) {
        const Summed original =
            original_coefficients(file.code, file.geometry, node * file.code.packets() + slot);
        if (!std::ranges::equal(row, original.bytes)) return true;
      }
    }
  }
  return false;
}

Bytes write_plan(std::span<const FileSchedule> files) {
  unsigned format = 2;  // The oldest that is still written.
  for (const FileSchedule& schedule : files) format = std::max(format, schedule.file.format());
  WireWriter out(plan_magic, format);
  out.u32(files.size());
  for (const FileSchedule& schedule : files) {
    write_stored_file(out, schedule.file);
    write_nodes(out, schedule.mended_nodes);
    write_nodes(out, schedule.moved_nodes);
    write_nodes(out, schedule.quick_nodes);
    out.u32(schedule.routines.size());
    for (const SegmentRoutine& routine : schedule.routines) write_routine(out, routine);
    out.u32(schedule.runs.size());
    for (const FileSchedule::ScheduledRun& run : schedule.runs) {
      out.u32(run.first);
      out.u32(run.end);
      out.u32(run.routine);
    }
  }
  return out.seal();
}

PlanDocument parse_plan(ByteView bytes) {
  WireReader in(bytes, plan_magic, "plan", latest_format);
  PlanDocument plan;
  plan.id = load<std::uint64_t>(bytes.last(checksum_bytes).data());
  for (unsigned files = in.count(1); files > 0; --files) plan.files.push_back(ScheduleReader(in).read());
  in.finish();
  return plan;
}

TaskList::TaskList(const FileSchedule& schedule, std::optional<unsigned> sender) : schedule_(schedule) {
  for (const FileSchedule::ScheduledRun& run : schedule.runs) {
    const bool counts = !sender || contains(schedule.routines[run.routine].senders, *sender);
    ends_.push_back(size() + (counts ? run.count() : 0));
  }
}

Task TaskList::operator[](std::uint64_t index) const {
  const std::size_t number = std::upper_bound(ends_.begin(), ends_.end(), index) - ends_.begin();
  const FileSchedule::ScheduledRun& run = schedule_.runs[number];
  return {schedule_.routines[run.routine], run.end - (ends_[number] - index), number};
}

}  // namespace regrow
