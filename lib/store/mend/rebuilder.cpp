#include "store/mend/rebuilder.hpp"

namespace regrow {
namespace {

std::vector<NodeReport::Run>::const_iterator run_of(const NodeReport& report, std::uint64_t segment) {
  return std::partition_point(report.runs.begin(), report.runs.end(),
                              [&](const NodeReport::Run& run) { return run.end <= segment; });
}

std::string describe(const Task& task, const StoredFile& file) {
  return concat("segment ", task.segment, " of '", file.name, "'");
}

}  // namespace

Rebuilder::Rebuilder(const FilePlan& plan, const NodeReader& node, NodeScan scan)
    : node_(node),
      scan_(std::move(scan)),
      schedule_(plan, [&](const Step& step) { return contains(step.receivers, node.node()); }) {
  for (const Upkeep upkeep : scan_.upkeep) needs_writing_.push_back(upkeep != Upkeep::none);
  for (const FilePlan::Run& run : plan.runs) {
    const Step& step = plan.steps[run.step];
    if (!contains(step.receivers, node.node())) continue;
    for (std::uint64_t segment = run.first; segment < run.end;) {
      const auto held = run_of(scan_.report, segment);
      compare(step, held->holding, segment);
      segment = held->end;
    }
  }
}

void Rebuilder::compare(const Step& step, const Holding& holding, std::uint64_t segment) {
  const auto stale = [&](const std::string& change) {
    return StalePlan(node_.file(), node_.node(),
                     concat(change, " of segment ", segment, " changed after the report"));
  };
  bool has_table = contains(step.table.receivers, node_.node());
  for (unsigned unit = 0; unit < holding.tables.size(); ++unit) {
    if (holding.tables[unit] == 0) needs_writing_[unit] = true;
    has_table |= holding.tables[unit] != 0;
  }
  if (!has_table) throw stale("the fingerprints");

  const Recipe::Rebuild* rebuild = step.rebuild_of(node_.node());
  if (rebuild == nullptr) return;
  std::size_t index = 0;
  for (unsigned slot = 0; slot < holding.marks.size(); ++slot) {
    const Mark mark = holding.marks[slot];
    if (index < rebuild->slots.size() && rebuild->slots[index] == slot) {
      if (mark == rebuilt_mark(step, index++)) continue;
      const unsigned unit = node_.file().geometry.unit_of(slot);
      needs_writing_[unit] = true;
      if (mark == lost_mark) continue;
      // The data may need this packet until all the unit's new ones are there, so they replace it at once.
      scan_.upkeep[unit] = Upkeep::rewrite;
    }
    if (mark != step.reported_mark(node_.node(), slot)) throw stale(concat("packet ", slot));
  }
}

Mark Rebuilder::rebuilt_mark(const Step& step, std::size_t index) const {
  return node_.mark(step.rebuild_of(node_.node())->slots[index],
                    hash64(step.rebuilt_coefficients.at(node_.node())[index]));
}

bool Rebuilder::has_work() const {
  return std::count(needs_writing_.begin(), needs_writing_.end(), true) > 0;
}

bool Rebuilder::writes_in_place() const {
  for (unsigned unit = 0; unit < needs_writing_.size(); ++unit) {
    if (needs_writing_[unit] && scan_.upkeep[unit] != Upkeep::rewrite) return true;
  }
  return false;
}

void Rebuilder::start(FileSystem& files) {
  writers_.resize(needs_writing_.size());
  for (unsigned unit = 0; unit < writers_.size(); ++unit) {
    if (needs_writing_[unit]) writers_[unit] = std::make_unique<ShardWriter>(files, node_, scan_, unit);
  }
}

void Rebuilder::rebuild(const Task& task, const Parcels& parcels, Workbench& bench) const {
  const StoredFile& file = node_.file();
  const Holding& holding = run_of(scan_.report, task.segment)->holding;
  const Summed table = find_table(task, holding, parcels, bench);
  const Recipe::Rebuild* rebuild = task.step.rebuild_of(node_.node());
  const std::uint8_t* packets =
      rebuild == nullptr ? nullptr : rebuild_packets(task, table.bytes, parcels, bench);
  if (writers_.empty()) return;

  for (unsigned unit = 0; unit < holding.tables.size(); ++unit) {
    if (holding.tables[unit] != 0) continue;
    RecordBatch batch(file.tag, node_.node(), task.segment);
    batch.add_table(unit, table);
    writers_[unit]->write(batch);
  }
  const std::size_t bytes = file.geometry.packet_bytes(task.segment);
  for (std::size_t index = 0; rebuild != nullptr && index < rebuild->slots.size(); ++index) {
    const unsigned slot = rebuild->slots[index];
    if (holding.marks[slot] == rebuilt_mark(task.step, index)) continue;
    RecordBatch batch(file.tag, node_.node(), task.segment);
    batch.add_packet(slot, Summed(task.step.rebuilt_coefficients.at(node_.node())[index]),
                     Summed({packets + index * bytes, bytes}));
    writers_[file.geometry.unit_of(slot)]->write(batch);
  }
}

Summed Rebuilder::find_table(const Task& task, const Holding& holding, const Parcels& parcels,
                             Workbench& bench) const {
  for (unsigned unit = 0; unit < holding.tables.size(); ++unit) {
    if (holding.tables[unit] != 0) return bench.read_table(node_, task, unit);
  }
  const Geometry& geometry = node_.file().geometry;
  const TableTransfer& transfer = task.step.table;
  const std::size_t size = geometry.table_bytes();
  const std::size_t solved_size = std::max(size, transfer.witnesses.size() * fingerprint_bytes);
  std::uint8_t* const table = bench.solved_table.reserve(2 * solved_size);
  std::uint8_t* const heard = table + solved_size;
  std::uint8_t* next = transfer.holder ? table : heard;
  for (const unsigned sender : task.step.senders()) {
    const std::size_t bytes = task.step.fingerprints_from(sender, geometry) * fingerprint_bytes;
    if (sender == node_.node()) {
      bench.fingerprint_witnesses(node_, task, next);
    } else if (bytes > 0) {
      std::copy_n(parcels(sender).back().data(), bytes, next);
    }
    next += bytes;
  }
  if (transfer.solution) {
    std::vector<const std::uint8_t*> witnessed;
    for (std::size_t offset = 0; offset < solved_size; offset += fingerprint_bytes)
      witnessed.push_back(heard + offset);
    bench.mix(task.step, *transfer.solution, witnessed, table, fingerprint_bytes);
    if (std::any_of(table + size, heard, [](std::uint8_t byte) { return byte != 0; })) {
      refuse("the packets of ", describe(task, node_.file()),
             " contradict one another, and no table of fingerprints is left to say which is wrong; decode "
             "the file from other sets of nodes until one passes, and encode it again");
    }
  }
  return Summed({table, size});
}

std::uint8_t* Rebuilder::rebuild_packets(const Task& task, ByteView table, const Parcels& parcels,
                                         Workbench& bench) const {
  const Recipe::Rebuild& rebuild = *task.step.rebuild_of(node_.node());
  const std::size_t bytes = node_.file().geometry.packet_bytes(task.segment);
  std::vector<const std::uint8_t*> inputs;
  for (const auto& [sender, rows] : task.step.sent_coefficients) {
    if (sender == node_.node() && !task.step.recipe.overwrites_what_it_sends(sender)) {
      inputs.resize(inputs.size() + rows.size());  // Its own broadcasts have zero columns.
      continue;
    }
    const Parcel parcel = parcels(sender);
    for (std::size_t row = 0; row < rows.size(); ++row) {
      if (!bench.fingerprinter.matches(parcel[row], rows[row], table)) {
        refuse("node ", sender, " sent a wrong packet for ", describe(task, node_.file()),
               ": its fingerprint does not match, so nothing was rebuilt from it; plan again after a full "
               "check");
      }
      inputs.push_back(parcel[row].data());
    }
  }
  const std::vector<const std::uint8_t*> own = bench.read_packets(node_, task, rebuild.reads);
  inputs.insert(inputs.end(), own.begin(), own.end());

  std::uint8_t* const packets = bench.rebuilt_packets.reserve(rebuild.slots.size() * bytes);
  bench.mix(task.step, rebuild.mix, inputs, packets, bytes);
  const std::vector<Bytes>& expected = task.step.rebuilt_coefficients.at(node_.node());
  for (std::size_t index = 0; index < expected.size(); ++index) {
    if (!bench.fingerprinter.matches({packets + index * bytes, bytes}, expected[index], table)) {
      refuse("node ", node_.node(), " rebuilt a wrong packet for ", describe(task, node_.file()),
             ": its fingerprint does not match, so it was not written");
    }
  }
  return packets;
}

void Rebuilder::commit(Notes& notes) {
  for (const auto& writer : writers_) {
    if (writer) writer->commit(notes);
  }
}

}  // namespace regrow
