#include "store/mend/carry_out.hpp"

#include "base/parallel.hpp"
#include "store/mend/node_faults.hpp"
#include "store/mend/rebuilder.hpp"

namespace regrow {

void carry_out(FileSystem& files, const FilePlan& plan, std::span<const NodeReader> nodes,
               std::span<const NodeScan> scans, unsigned threads, Meter& meter, RepairSummary& summary) {
  std::map<unsigned, Rebuilder> rebuilders;
  std::vector<NodeFault> faults(nodes.size());
  for (const unsigned node : plan.mended_nodes) {
    Rebuilder& rebuilder = rebuilders.try_emplace(node, plan, nodes[node], scans[node]).first->second;
    faults[node].guard([&] { rebuilder.start(files); });
  }
  const Schedule schedule(plan, [](const Step& /*step*/) { return true; });
  const std::uint64_t segment_bytes = plan.file.geometry.segment_bytes();
  meter.expect(schedule.size() * segment_bytes);
  const unsigned workers = repair_workers(plan.file, schedule, threads);
  PerWorker<Workbench> benches(workers);
  parallel_for(schedule.size(), workers, [&](std::uint64_t index, unsigned worker) {
    Workbench& bench = benches.get(worker, plan.file);
    const Task task = schedule[index];
    std::map<unsigned, Parcel> air;
    for (const unsigned sender : task.step.senders()) {
      air[sender] = bench.make_parcel(nodes[sender], task);
    }
    for (const unsigned receiver : task.step.receivers) {
      const auto heard = [&](unsigned sender) { return air.at(sender); };
      faults[receiver].guard([&] { rebuilders.at(receiver).rebuild(task, heard, bench); });
    }
    meter.advance(segment_bytes);
  });
  for (const unsigned node : plan.mended_nodes) {
    faults[node].guard([&] { rebuilders.at(node).commit(summary.notes); });
    if (!faults[node].cause().empty()) add_failed_node(summary, node, faults[node].cause(), plan);
  }
}

}  // namespace regrow
