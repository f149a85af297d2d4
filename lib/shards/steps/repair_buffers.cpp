#include "shards/steps/repair_buffers.hpp"

#include "base/parallel.hpp"

namespace regrow {

std::vector<const std::uint8_t*> RepairBuffers::read_packets(const NodeReader& node, const Task& task,
                                                             std::span<const unsigned> slots) {
  const auto stale = [&](unsigned slot, const char* change) {
    return StalePlan(node.file(), node.node(), concat("packet ", slot, " of segment ", task.segment, change));
  };
  const auto reported = [&](unsigned slot) { return task.routine.reported_id(node.node(), slot); };
  std::vector<unsigned> in_shards(slots.begin(), slots.end());
  std::erase_if(in_shards, [&](unsigned slot) { return reported(slot) == padding_id; });
  if (const auto damaged = packets_.read(node, task.segment, in_shards))
    throw stale(*damaged, " is now damaged, unreadable or gone");

  std::vector<const std::uint8_t*> stored(node.file().code.packets());
  for (const unsigned slot : slots) {
    Record& record = packets_[slot];
    if (reported(slot) == padding_id) {
      const std::size_t bytes = node.file().geometry.coded_bytes(task.segment);
      std::uint8_t* const padding = record.buffer.reserve(bytes);
      checker.make_padding(task.segment, node.packet_number(slot), {padding, bytes});
      stored[slot] = padding;
      continue;
    }
    if (node.packet_id(slot, record.coefficients.checksum) != reported(slot))
      throw stale(slot, " has changed");
    stored[slot] = record.payload.bytes.data();
  }
  return stored;
}

Summed RepairBuffers::read_table(const NodeReader& node, const Task& task, unsigned unit) {
  if (!node.read_table(task.segment, unit, Search::yes, table_)) {
    throw StalePlan(
        node.file(), node.node(),
        concat("the fingerprints of segment ", task.segment, " are now damaged, unreadable or gone"));
  }
  return table_.payload;
}

void RepairBuffers::make_message_part(const NodeReader& node, const Task& task) {
  const SegmentRoutine& routine = task.routine;
  const Geometry& geometry = node.file().geometry;
  const unsigned sender = node.node();
  const std::size_t bytes = geometry.coded_bytes(task.segment);
  // The packets are read before room is made, so that a plan which claims vast sizes fails before it
  // allocates them.
  const std::vector<const std::uint8_t*> stored =
      read_packets(node, task, routine.slots_read_to_send(sender));
  std::uint8_t* next = part_bytes[sender].reserve(routine.sealed_part_bytes(sender, geometry, task.segment));

  MessagePart& part = parts[sender];
  part.clear();
  std::vector<std::uint8_t*> mixed(routine.repair.sent_packets(sender));
  for (unsigned broadcast = 0; broadcast < mixed.size(); ++broadcast) {
    if (const std::optional<unsigned> slot = routine.repair.slot_sent_unchanged(sender, broadcast)) {
      part.emplace_back(stored[*slot], bytes);
    } else {
      part.emplace_back(mixed[broadcast] = next, bytes);
      next += bytes;
    }
  }
  routine.repair.send(sender, stored, mixed, bytes);
  // The next read must not reuse the memory of a packet that is sent as it is.
  if (contains(mixed, nullptr)) std::swap(kept_[sender], packets_);

  part.emplace_back(next, routine.fingerprints_from(sender, geometry) * fingerprint_bytes);
  if (routine.table.is_held_by(sender))
    std::ranges::copy(read_table(node, task, routine.table.holder->unit).bytes, next);
  for (const Place& source : routine.table.sources) {
    if (source.node != sender) continue;
    store(next, checker.fingerprinter().of({stored[source.slot], bytes}));
    next += fingerprint_bytes;
  }
}

unsigned repair_workers(const StoredFile& file, const TaskList& tasks, unsigned threads) {
  const std::uint64_t segment_bytes = file.geometry.segment_bytes();
  return worker_count(threads, 2 * segment_bytes, tasks.size() * segment_bytes);
}

}  // namespace regrow
