#include "store/steps/node_faults.hpp"

#include "base/fail.hpp"

namespace regrow {
namespace {

std::string failure_prefix(unsigned node) { return concat("node ", node, " is not repaired: "); }

}  // namespace

void add_failed_node(RepairSummary& summary, unsigned node, const std::string& cause) {
  std::erase(summary.mended_nodes, node);
  std::vector<unsigned>& failed = summary.failed_nodes;
  if (contains(failed, node)) return;
  failed.insert(std::upper_bound(failed.begin(), failed.end(), node), node);
  summary.notes.push_back(failure_prefix(node) + cause);
}

void add_failed_node(RepairSummary& summary, unsigned node, const std::string& cause, const FilePlan& plan) {
  add_failed_node(summary, node, cause);
  for (const FilePlan::PlannedRun& run : plan.runs) {
    const Recipe::Rebuild* rebuild = plan.segment_plans[run.segment_plan].rebuild_of(node);
    if (rebuild == nullptr) continue;
    summary.lost_packets -= rebuild->slots.size() * (run.end - run.first);
    summary.lost_bytes -=
        rebuild->slots.size() * plan.file.geometry.packet_bytes(run.first, run.end - run.first);
  }
}

std::string describe_failed_nodes(const RepairSummary& summary) {
  std::string text;
  for (const unsigned node : summary.failed_nodes) {
    for (const std::string& note : summary.notes) {
      if (note.starts_with(failure_prefix(node))) text += concat(text.empty() ? "" : "\n", note);
    }
  }
  return text;
}

}  // namespace regrow
