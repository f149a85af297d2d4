#include "store/steps/rebuilder.hpp"

namespace regrow {
namespace {

std::vector<NodeReport::ReportedRun>::const_iterator run_of(const NodeReport& report, std::uint64_t segment) {
  return std::partition_point(report.runs.begin(), report.runs.end(),
                              [&](const NodeReport::ReportedRun& run) { return run.end <= segment; });
}

std::string describe(const Task& task, const StoredFile& file) {
  return concat("segment ", task.segment, " of '", file.name, "'");
}

}  // namespace

Rebuilder::Rebuilder(const FilePlan& plan, const NodeReader& node, NodeScan scan)
    : node_(node), scan_(std::move(scan)), tasks_(plan, [&](const SegmentPlan& segment_plan) {
        return contains(segment_plan.receivers, node.node());
      }) {
  for (const ShardRepair shard_repair : scan_.shard_repair)
    needs_writing_.push_back(shard_repair != ShardRepair::none);
  for (const FilePlan::PlannedRun& run : plan.runs) {
    const SegmentPlan& segment_plan = plan.segment_plans[run.segment_plan];
    if (!contains(segment_plan.receivers, node.node())) continue;
    for (std::uint64_t segment = run.first; segment < run.end;) {
      const auto held = run_of(scan_.report, segment);
      compare(segment_plan, held->segment_report, segment);
      segment = held->end;
    }
  }
}

void Rebuilder::compare(const SegmentPlan& segment_plan, const SegmentReport& segment_report,
                        std::uint64_t segment) {
  const auto stale = [&](const std::string& change) {
    return StalePlan(node_.file(), node_.node(),
                     concat(change, " of segment ", segment, " changed after the report"));
  };
  bool has_table = contains(segment_plan.table.receivers, node_.node());
  for (unsigned unit = 0; unit < segment_report.tables.size(); ++unit) {
    if (segment_report.tables[unit] == 0) needs_writing_[unit] = true;
    has_table |= segment_report.tables[unit] != 0;
  }
  if (!has_table) throw stale("the fingerprints");

  const Recipe::Rebuild* rebuild = segment_plan.rebuild_of(node_.node());
  if (rebuild == nullptr) return;
  std::size_t index = 0;
  for (unsigned slot = 0; slot < segment_report.packet_ids.size(); ++slot) {
    const PacketId packet_id = segment_report.packet_ids[slot];
    if (index < rebuild->slots.size() && rebuild->slots[index] == slot) {
      if (packet_id == rebuilt_id(segment_plan, index++)) continue;
      const unsigned unit = node_.file().geometry.unit_of(slot);
      needs_writing_[unit] = true;
      if (packet_id == lost_id) continue;
      // The data may need this packet until all the unit's new ones are there, so they replace it at once.
      scan_.shard_repair[unit] = ShardRepair::rewrite;
    }
    if (packet_id != segment_plan.reported_id(node_.node(), slot)) throw stale(concat("packet ", slot));
  }
}

PacketId Rebuilder::rebuilt_id(const SegmentPlan& segment_plan, std::size_t index) const {
  return node_.packet_id(segment_plan.rebuild_of(node_.node())->slots[index],
                         hash64(segment_plan.rebuilt_coefficients.at(node_.node())[index]));
}

bool Rebuilder::has_work() const {
  return std::count(needs_writing_.begin(), needs_writing_.end(), true) > 0;
}

bool Rebuilder::writes_in_place() const {
  for (unsigned unit = 0; unit < needs_writing_.size(); ++unit) {
    if (needs_writing_[unit] && scan_.shard_repair[unit] != ShardRepair::rewrite) return true;
  }
  return false;
}

bool Rebuilder::corrects_in_place() const {
  return std::ranges::none_of(node_.corrected().checksums, [&](const auto& packet) {
    return scan_.shard_repair[node_.file().geometry.unit_of(packet.first.second)] == ShardRepair::rewrite;
  });
}

void Rebuilder::stage_all() { std::ranges::fill(scan_.shard_repair, ShardRepair::rewrite); }

void Rebuilder::start(FileSystem& files) {
  writers_.resize(needs_writing_.size());
  for (unsigned unit = 0; unit < writers_.size(); ++unit) {
    if (needs_writing_[unit]) writers_[unit] = std::make_unique<ShardWriter>(files, node_, scan_, unit);
  }
}

void Rebuilder::rebuild(const Task& task, const MessageParts& message_parts, RepairBuffers& buffers) const {
  const StoredFile& file = node_.file();
  const SegmentReport& segment_report = run_of(scan_.report, task.segment)->segment_report;
  const Summed table = find_table(task, segment_report, message_parts, buffers);
  const Recipe::Rebuild* rebuild = task.segment_plan.rebuild_of(node_.node());
  const std::uint8_t* packets =
      rebuild == nullptr ? nullptr : rebuild_packets(task, table.bytes, message_parts, buffers);
  if (writers_.empty()) return;

  for (unsigned unit = 0; unit < segment_report.tables.size(); ++unit) {
    if (segment_report.tables[unit] != 0) continue;
    RecordBatch batch(file.tag, node_.node(), task.segment);
    batch.add_table(unit, table);
    writers_[unit]->write(batch);
  }
  const std::size_t bytes = file.geometry.packet_bytes(task.segment);
  for (std::size_t index = 0; rebuild != nullptr && index < rebuild->slots.size(); ++index) {
    const unsigned slot = rebuild->slots[index];
    if (segment_report.packet_ids[slot] == rebuilt_id(task.segment_plan, index)) continue;
    RecordBatch batch(file.tag, node_.node(), task.segment);
    batch.add_packet(slot, Summed(task.segment_plan.rebuilt_coefficients.at(node_.node())[index]),
                     Summed({packets + index * bytes, bytes}));
    writers_[file.geometry.unit_of(slot)]->write(batch);
  }
}

Summed Rebuilder::find_table(const Task& task, const SegmentReport& segment_report,
                             const MessageParts& message_parts, RepairBuffers& buffers) const {
  for (unsigned unit = 0; unit < segment_report.tables.size(); ++unit) {
    if (segment_report.tables[unit] != 0) return buffers.read_table(node_, task, unit);
  }
  const Geometry& geometry = node_.file().geometry;
  const TableTransfer& transfer = task.segment_plan.table;
  const std::size_t size = geometry.table_bytes();
  const std::size_t solved_size = std::max(size, transfer.sources.size() * fingerprint_bytes);
  std::uint8_t* const table = buffers.solved_table.reserve(2 * solved_size);
  std::uint8_t* const heard = table + solved_size;
  std::uint8_t* next = transfer.holder ? table : heard;
  for (const unsigned sender : task.segment_plan.senders()) {
    const std::size_t bytes = task.segment_plan.fingerprints_from(sender, geometry) * fingerprint_bytes;
    if (sender == node_.node()) {
      buffers.fingerprint_table_sources(node_, task, next);
    } else if (bytes > 0) {
      std::copy_n(message_parts(sender).back().data(), bytes, next);
    }
    next += bytes;
  }
  if (transfer.solution) {
    std::vector<const std::uint8_t*> source_fingerprints;
    for (std::size_t offset = 0; offset < solved_size; offset += fingerprint_bytes)
      source_fingerprints.push_back(heard + offset);
    buffers.mix(task.segment_plan, *transfer.solution, source_fingerprints, table, fingerprint_bytes);
    if (std::any_of(table + size, heard, [](std::uint8_t byte) { return byte != 0; })) {
      refuse("the packets of ", describe(task, node_.file()),
             " contradict one another, and no table of fingerprints is left to say which is wrong; decode "
             "the file from other sets of nodes until one passes, and encode it again");
    }
  }
  return Summed({table, size});
}

std::uint8_t* Rebuilder::rebuild_packets(const Task& task, ByteView table, const MessageParts& message_parts,
                                         RepairBuffers& buffers) const {
  const Recipe::Rebuild& rebuild = *task.segment_plan.rebuild_of(node_.node());
  const std::size_t bytes = node_.file().geometry.packet_bytes(task.segment);
  std::vector<const std::uint8_t*> inputs;
  for (const auto& [sender, rows] : task.segment_plan.sent_coefficients) {
    if (sender == node_.node() && !task.segment_plan.recipe.overwrites_what_it_sends(sender)) {
      inputs.resize(inputs.size() + rows.size());  // Its own broadcasts have zero columns.
      continue;
    }
    const MessagePart message_part = message_parts(sender);
    for (std::size_t row = 0; row < rows.size(); ++row) {
      if (!buffers.fingerprinter.matches(message_part[row], rows[row], table)) {
        refuse("node ", sender, " sent a wrong packet for ", describe(task, node_.file()),
               ": its fingerprint does not match, so nothing was rebuilt from it; plan again after a full "
               "check");
      }
      inputs.push_back(message_part[row].data());
    }
  }
  const std::vector<const std::uint8_t*> own = buffers.read_packets(node_, task, rebuild.reads);
  inputs.insert(inputs.end(), own.begin(), own.end());

  std::uint8_t* const packets = buffers.rebuilt_packets.reserve(rebuild.slots.size() * bytes);
  buffers.mix(task.segment_plan, rebuild.mix, inputs, packets, bytes);
  const std::vector<Bytes>& expected = task.segment_plan.rebuilt_coefficients.at(node_.node());
  for (std::size_t index = 0; index < expected.size(); ++index) {
    if (!buffers.fingerprinter.matches({packets + index * bytes, bytes}, expected[index], table)) {
      refuse("node ", node_.node(), " rebuilt a wrong packet for ", describe(task, node_.file()),
             ": its fingerprint does not match, so it was not written");
    }
  }
  return packets;
}

void Rebuilder::write_corrected(std::uint64_t segment, unsigned slot, const Record& record) const {
  RecordBatch batch(node_.file().tag, node_.node(), segment);
  batch.add_packet(slot, record.coefficients, record.payload);
  writers_[node_.file().geometry.unit_of(slot)]->write(batch);
}

void Rebuilder::sync() const {
  for (const auto& writer : writers_) {
    if (writer) writer->sync();
  }
}

void Rebuilder::commit(Notes& notes) {
  for (const auto& writer : writers_) {
    if (writer) writer->commit(notes);
  }
}

}  // namespace regrow
