#include "store/steps/carry_out.hpp"

#include "base/parallel.hpp"
#include "store/steps/node_faults.hpp"
#include "store/steps/rebuilder.hpp"

namespace regrow {

void carry_out(FileSystem& files, const FilePlan& plan, std::span<const NodeReader> nodes,
               std::span<const NodeScan> scans, unsigned threads, Meter& meter, RepairSummary& summary) {
  std::map<unsigned, Rebuilder> rebuilders;
  std::vector<NodeFault> faults(nodes.size());
  for (const unsigned node : plan.mended_nodes) {
    Rebuilder& rebuilder = rebuilders.try_emplace(node, plan, nodes[node], scans[node]).first->second;
    faults[node].guard([&] { rebuilder.start(files); });
  }
  const TaskList tasks(plan, [](const SegmentPlan& /*step*/) { return true; });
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
  for (const unsigned node : plan.mended_nodes) {
    faults[node].guard([&] { rebuilders.at(node).commit(summary.notes); });
    if (!faults[node].cause().empty()) add_failed_node(summary, node, faults[node].cause(), plan);
  }
}

}  // namespace regrow
