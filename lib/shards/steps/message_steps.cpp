// Steps 3 and 4: a node sends its message, and a node rebuilds from the others'.
#include "base/parallel.hpp"
#include "shards/steps/carry_out.hpp"
#include "shards/steps/steps.hpp"

namespace regrow {
namespace {

std::uint64_t send_section(const NodeReader& node, const PlanDocument& plan, const FileSchedule& schedule,
                           Sink& message, Crew crew) {
  const StoredFile& file = schedule.file;
  const TaskList tasks(schedule, node.node());
  crew.meter.expect(tasks.size() * file.geometry.segment_bytes());
  const unsigned workers = repair_workers(file, tasks, crew.threads);
  PerWorker<RepairBuffers> worker_buffers(workers);
  std::vector<std::array<std::uint8_t, checksum_bytes>> checksums(workers);
  const auto part_of = [&](unsigned worker) -> MessagePart& {
    return worker_buffers.get(worker, file).parts[node.node()];
  };
  const auto prepare = [&](std::uint64_t index, unsigned worker) {
    const Task task = tasks[index];
    worker_buffers.get(worker, file).make_message_part(node, task);
    store(checksums[worker].data(), message_part_checksum(plan, task.segment, part_of(worker)));
    part_of(worker).emplace_back(checksums[worker]);
  };
  std::uint64_t size = 0;
  parallel_in_order(tasks.size(), workers, prepare, [&](std::uint64_t /*index*/, unsigned worker) {
    message.write(part_of(worker));
    for (const ByteView piece : part_of(worker)) size += piece.size();
    crew.meter.advance(file.geometry.segment_bytes());
  });
  return size;
}

/// Takes one node's message parts from the messages that it was given.
class MessageExchange final : public Exchange {
 public:
  /// Refuses if a message that `node` needs is not there.
  MessageExchange(std::span<const Message> messages, const PlanDocument& plan, unsigned file, unsigned node)
      : file_(file) {
    for (const Message& message : messages) {
      if (const auto sender = message.sender(file)) by_sender_.emplace(*sender, &message);
    }
    for (const SegmentRoutine& routine : plan.files[file].routines) {
      for (const unsigned sender : routine.senders) {
        if (sender == node || !routine.needs(node, sender) || by_sender_.contains(sender)) continue;
        refuse("the message from node ", sender, " is missing; node ", node, " needs it for '",
               plan.files[file].file.name, "'");
      }
    }
  }

  void gather(const Task& task, std::span<const NodeReader> here, RepairBuffers& buffers) override {
    for (const unsigned sender : task.routine.senders) {
      if (!task.routine.needs(here[0].node(), sender)) continue;
      // The node's own message is used if it was given. If an earlier run stopped after replacing some
      // shards, the node can no longer make that message from what it holds.
      if (const auto message = by_sender_.find(sender); message != by_sender_.end()) {
        buffers.parts[sender] = message->second->message_part(file_, task, buffers.part_bytes[sender]);
      } else {
        buffers.make_message_part(here[0], task);
      }
    }
  }

 private:
  unsigned file_;
  std::map<unsigned, const Message*> by_sender_;
};

/// Scans as quickly as the node did for its report. The units that the plan writes to are checked in full,
/// because an earlier run may have left a torn record there.
std::vector<NodeScan> scan_again(const NodeReader& node, const FileSchedule& schedule, Crew crew) {
  ScanOptions options{.quick = contains(schedule.quick_nodes, node.node())};
  for (const SegmentRoutine& routine : schedule.routines) {
    for (const unsigned slot : routine.repair.slots_rebuilt(node.node()))
      add_once(options.checked_units, schedule.file.geometry.unit_of(slot));
  }
  return scan_nodes({&node, 1}, crew, options);
}

}  // namespace

steps::Summary send_sections(const PlanDocument& plan, std::span<const Section> sections,
                             const std::function<NodeReader(const Section&)>& open, Sink& message,
                             const RunOptions& run) {
  const Bytes header = write_message_header(plan, sections);
  message.write_bytes(header);
  std::uint64_t size = header.size();
  Meter meter(run.progress);
  for (const Section& section : sections)
    size += send_section(open(section), plan, plan.files[section.file], message, {run.threads, meter});
  message.commit();
  return {.files = sections.size(), .bytes = size};
}

bool rebuild_shards(const NodeReader& node, const OpenWriter& open_writer, const PlanDocument& plan,
                    unsigned file, std::span<const Message> messages, Crew crew, Notes& notes) {
  const FileSchedule& schedule = plan.files[file];
  Rebuilding rebuilding(schedule, {&node, 1}, scan_again(node, schedule, crew), crew);
  if (!rebuilding.has_work()) return false;
  MessageExchange exchange(messages, plan, file, node.node());
  rebuilding.rehearse(exchange);
  const RepairTally done = rebuilding.carry_out(exchange, open_writer);
  if (!done.failures.empty()) throw Error(done.failures.begin()->second);
  notes.insert(notes.end(), done.notes.begin(), done.notes.end());
  return true;
}

}  // namespace regrow
