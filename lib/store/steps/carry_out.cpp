#include "store/steps/carry_out.hpp"

#include "base/parallel.hpp"
#include "store/steps/node_faults.hpp"
#include "store/steps/rebuilder.hpp"

namespace regrow {
namespace {

using Rebuilders = std::map<unsigned, Rebuilder>;

bool can_correct_in_place(std::span<const NodeReader> nodes, const Rebuilders& rebuilders) {
  return std::ranges::all_of(nodes, [&](const NodeReader& node) {
    const auto rebuilder = rebuilders.find(node.node());
    return rebuilder == rebuilders.end() ? node.corrected().checksums.empty()
                                         : rebuilder->second.corrects_in_place();
  });
}

}  // namespace

void carry_out(FileSystem& files, const FilePlan& plan, std::span<const NodeReader> nodes,
               std::span<const NodeScan> scans, const Corrections& corrections, unsigned threads,
               Meter& meter, RepairSummary& summary) {
  Rebuilders rebuilders;
  for (const unsigned node : plan.mended_nodes) rebuilders.try_emplace(node, plan, nodes[node], scans[node]);
  std::vector<NodeFault> faults(nodes.size());
  const auto on_each_node = [&](const std::function<void(Rebuilder&)>& work) {
    for (const unsigned node : plan.mended_nodes) faults[node].guard([&] { work(rebuilders.at(node)); });
  };

  // Errors are sure to be located again only from the very same bytes. So a segment's corrections are written
  // all together and before anything else, or else no shard changes until all are ready.
  const bool in_place = can_correct_in_place(nodes, rebuilders);
  if (!in_place) on_each_node(&Rebuilder::stage_all);
  on_each_node([&](Rebuilder& rebuilder) { rebuilder.start(files); });
  if (in_place && !corrections.empty()) {
    const auto write = [&](std::uint64_t segment, Place place, const Record& record) {
      faults[place.node].guard(
          [&] { rebuilders.at(place.node).write_corrected(segment, place.slot, record); });
    };
    if (const std::optional<Place> changed = corrections.write_all(threads, write)) {
      throw StalePlan(plan.file, changed->node,
                      concat("packet ", changed->slot, " can no longer be corrected"));
    }
    on_each_node(&Rebuilder::sync);
  }

  const TaskList tasks(plan, [](const SegmentPlan& /*segment_plan*/) { return true; });
  const std::uint64_t segment_bytes = plan.file.geometry.segment_bytes();
  meter.expect(tasks.size() * segment_bytes);
  const unsigned workers = repair_workers(plan.file, tasks, threads);
  PerWorker<RepairBuffers> worker_buffers(workers);
  parallel_for(tasks.size(), workers, [&](std::uint64_t index, unsigned worker) {
    RepairBuffers& buffers = worker_buffers.get(worker, plan.file);
    const Task task = tasks[index];
    std::map<unsigned, MessagePart> air;
    for (const unsigned sender : task.segment_plan.senders()) {
      air[sender] = buffers.make_message_part(nodes[sender], task);
    }
    for (const unsigned receiver : task.segment_plan.receivers) {
      const auto heard = [&](unsigned sender) { return air.at(sender); };
      faults[receiver].guard([&] { rebuilders.at(receiver).rebuild(task, heard, buffers); });
    }
    meter.advance(segment_bytes);
  });
  if (!in_place) on_each_node(&Rebuilder::sync);
  on_each_node([&](Rebuilder& rebuilder) { rebuilder.commit(summary.notes); });
  for (const unsigned node : plan.mended_nodes) {
    if (!faults[node].cause().empty()) add_failed_node(summary, node, faults[node].cause(), plan);
  }
}

}  // namespace regrow
