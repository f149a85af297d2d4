#include "store/steps/refresh_passes.hpp"

#include <algorithm>
#include <utility>

#include "base/lists.hpp"
#include "repair/planner.hpp"

namespace regrow {
namespace {

// A disk that forgets what it is given must not keep a refresh going for ever.
constexpr unsigned max_refresh_passes = 100;

template <class Item>
void merge_sorted(std::vector<Item>& items, const std::vector<Item>& more) {
  for (const Item& item : more) add_once(items, item);
  std::ranges::sort(items);
}

// What is lost, failed or away is as the latest pass found it.
void add_earlier_pass(RepairSummary& summary, RepairSummary earlier) {
  for (const auto count :
       {&RepairSummary::lost_packets, &RepairSummary::lost_bytes, &RepairSummary::sent_packets,
        &RepairSummary::sent_bytes, &RepairSummary::control_bytes, &RepairSummary::read_bytes,
        &RepairSummary::conventional_bytes, &RepairSummary::checked_bytes}) {
    summary.*count += earlier.*count;
  }
  summary.failure_probability = std::max(summary.failure_probability, earlier.failure_probability);
  merge_sorted(summary.methods, earlier.methods);
  merge_sorted(summary.mended_nodes, earlier.mended_nodes);
  merge_sorted(summary.assumed_nodes, earlier.assumed_nodes);
  std::erase(earlier.notes, refresh_again_note);
  for (const std::string& note : summary.notes) add_once(earlier.notes, note);
  summary.notes = std::move(earlier.notes);
}

}  // namespace

RepairSummary repeat_until_refreshed(const RepairOptions& options, const std::function<RepairSummary()>& pass,
                                     const std::function<bool(bool again)>& agree) {
  RepairSummary summary = pass();
  if (!options.refresh || options.dry_run) return summary;
  bool wrote = !summary.mended_nodes.empty();
  for (unsigned passes = 1; passes < max_refresh_passes; ++passes) {
    if (!agree(wrote && summary.refresh_again)) break;
    RepairSummary earlier = std::exchange(summary, pass());
    wrote = !summary.mended_nodes.empty();
    add_earlier_pass(summary, std::move(earlier));
  }
  return summary;
}

RepairOptions without_refresh(RepairOptions options) {
  options.refresh = false;
  if (options.method == Method::automatic) options.method = Method::exact;
  return options;
}

bool has_searched_packets(const SegmentReport& segment_report) {
  return std::ranges::any_of(segment_report.packet_ids, [](PacketId packet_id) {
    return packet_id != original_id && packet_id != lost_id;
  });
}

bool has_searched_packets(const FileReport& report) {
  return std::ranges::any_of(report.nodes, [](const NodeReport& node) {
    return std::ranges::any_of(node.runs, [](const NodeReport::ReportedRun& run) {
      return has_searched_packets(run.segment_report);
    });
  });
}

}  // namespace regrow
