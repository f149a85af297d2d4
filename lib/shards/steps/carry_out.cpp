#include "shards/steps/carry_out.hpp"

#include "base/parallel.hpp"

namespace regrow {

void Exchange::gather(const Task& task, std::span<const NodeReader> here, RepairBuffers& buffers) {
  for (const NodeReader& node : here) {
    if (contains(task.routine.senders, node.node())) buffers.make_message_part(node, task);
  }
}

Rebuilding::Rebuilding(const FileSchedule& schedule, std::span<const NodeReader> nodes,
                       std::span<const NodeScan> scans, Crew crew)
    : schedule_(schedule), nodes_(nodes), crew_(crew) {
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    if (contains(schedule.mended_nodes, nodes[i].node()))
      rebuilders_.try_emplace(nodes[i].node(), schedule, nodes[i], scans[i]);
  }
}

bool Rebuilding::has_work() const {
  return std::ranges::any_of(rebuilders_, [](const auto& entry) { return entry.second.has_work(); });
}

void Rebuilding::rehearse(Exchange& exchange) {
  if (std::ranges::any_of(rebuilders_, [](const auto& entry) { return entry.second.writes_in_place(); }))
    run_tasks(exchange);
}

RepairTally Rebuilding::carry_out(Exchange& exchange, const OpenWriter& open_writer,
                                  const Corrections* corrections) {
  // Corrected packets are worked out again from the damaged bytes, which any other write to the segment might
  // spoil. So either they are written first, a whole segment's at once, or all shards are written anew and
  // none replaces an old one until all are ready.
  const bool in_place = can_correct_in_place();
  if (!in_place) on_each_node(&Rebuilder::write_all_anew);
  on_each_node([&](Rebuilder& rebuilder) { rebuilder.start(open_writer); });
  for (const auto& [node, rebuilder] : rebuilders_) {
    if (rebuilder.fault() && schedule_.mended_nodes.size() > 1 && schedule_.has_searches())
      throw UnwritableNode(node, *rebuilder.fault());
  }
  if (corrections != nullptr && !corrections->empty()) write_corrections(*corrections);
  run_tasks(exchange);
  exchange.finish();
  if (!in_place) on_each_node(&Rebuilder::sync);
  RepairTally tally;
  on_each_node([&](Rebuilder& rebuilder) { rebuilder.commit(tally.notes); });
  for (const auto& [node, rebuilder] : rebuilders_) {
    if (rebuilder.fault()) tally.failures.emplace(node, *rebuilder.fault());
  }
  return tally;
}

void Rebuilding::on_each_node(const std::function<void(Rebuilder&)>& work) {
  for (auto& entry : rebuilders_) entry.second.guard([&] { work(entry.second); });
}

bool Rebuilding::can_correct_in_place() const {
  for (const NodeReader& node : nodes_) {
    const auto rebuilder = rebuilders_.find(node.node());
    for (const auto& [packet, checksum] : node.corrected.checksums) {
      const unsigned unit = schedule_.file.geometry.unit_of(packet.second);
      if (rebuilder == rebuilders_.end() || rebuilder->second.writes_anew(unit)) return false;
    }
  }
  return true;
}

void Rebuilding::write_corrections(const Corrections& corrections) {
  corrections.write_all(crew_.threads, [&](std::uint64_t segment, Place place, const Record& record) {
    if (!rebuilders_.contains(place.node)) return;
    Rebuilder& rebuilder = rebuilders_.at(place.node);
    rebuilder.guard(
        [&] { rebuilder.write_packet(segment, place.slot, record.coefficients, record.payload); });
  });
  on_each_node(&Rebuilder::sync);
}

void Rebuilding::run_tasks(Exchange& exchange) {
  const TaskList tasks(schedule_);
  const std::uint64_t segment_bytes = schedule_.file.geometry.segment_bytes();
  crew_.meter.expect(tasks.size() * segment_bytes);
  const unsigned workers = repair_workers(schedule_.file, tasks, crew_.threads);
  PerWorker<RepairBuffers> worker_buffers(workers);
  parallel_for(tasks.size(), workers, [&](std::uint64_t index, unsigned worker) {
    RepairBuffers& buffers = worker_buffers.get(worker, schedule_.file);
    const Task task = tasks[index];
    for (MessagePart& part : buffers.parts) part.clear();
    exchange.gather(task, nodes_, buffers);
    for (const unsigned sender : task.routine.padding_senders)
      buffers.make_message_part(NodeReader(schedule_.file, sender), task);
    for (auto& entry : rebuilders_) {
      if (contains(task.routine.receivers, entry.first))
        entry.second.guard([&] { entry.second.rebuild(task, buffers); });
    }
    crew_.meter.advance(segment_bytes);
  });
}

}  // namespace regrow
