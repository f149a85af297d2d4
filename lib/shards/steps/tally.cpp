#include "shards/steps/tally.hpp"

#include "base/fail.hpp"
#include "base/lists.hpp"
#include "repair/model/absences.hpp"
#include "shards/scan/loss.hpp"

namespace regrow {
namespace {

template <class Item>
void merge_sorted(std::vector<Item>& items, const std::vector<Item>& more) {
  for (const Item& item : more) add_once(items, item);
  std::ranges::sort(items);
}

std::string failure_prefix(unsigned node) { return concat("node ", node, " is not repaired: "); }

std::string describe_failed_nodes(const RepairSummary& summary) {
  std::string text;
  for (const unsigned node : summary.failed_nodes) {
    for (const std::string& note : summary.notes) {
      if (note.starts_with(failure_prefix(node))) text += concat(text.empty() ? "" : "\n", note);
    }
  }
  return text;
}

}  // namespace

RepairTally& RepairTally::operator+=(const RepairTally& part) {
  for (const auto count :
       {&RepairSummary::lost_packets, &RepairSummary::lost_bytes, &RepairSummary::sent_packets,
        &RepairSummary::sent_bytes, &RepairSummary::control_bytes, &RepairSummary::read_bytes,
        &RepairSummary::conventional_bytes, &RepairSummary::checked_bytes, &RepairSummary::unchecked_bytes,
        &RepairSummary::touched_bytes}) {
    this->*count += part.*count;
  }
  failure_probability = std::max(failure_probability, part.failure_probability);
  refresh_again |= part.refresh_again;
  merge_sorted(methods, part.methods);
  merge_sorted(mended_nodes, part.mended_nodes);
  merge_sorted(assumed_nodes, part.assumed_nodes);
  merge_sorted(until_next_pass, part.until_next_pass);
  lost_ranges.insert(lost_ranges.end(), part.lost_ranges.begin(), part.lost_ranges.end());
  notes.insert(notes.end(), part.notes.begin(), part.notes.end());
  failures.insert(part.failures.begin(), part.failures.end());
  return *this;
}

void RepairTally::add_pass(const RepairTally& later) {
  refresh_again = false;
  until_next_pass.clear();
  lost_ranges.clear();
  failures.clear();
  *this += later;
}

void RepairTally::finish() {
  for (const auto& [node, error] : failures) {
    failed_nodes.push_back(node);
    notes.push_back(failure_prefix(node) + error.what());
    // A node whose disk failed does not hold what the plan counted on.
    if (error.kind() == ErrorKind::io) merge_sorted(assumed_nodes, {node});
  }
  if (!assumed_nodes.empty()) {
    notes.push_back(concat("the result is assumed, not verified, for want of ", nodes_in_words(assumed_nodes),
                           "; run repair again when every node is back"));
  }
  merge_notes(notes, until_next_pass);
}

RepairSummary require_complete(RepairSummary summary, int error_number) {
  if (summary.lost_ranges.empty() && summary.failed_nodes.empty()) return summary;
  const bool has_failed = !summary.failed_nodes.empty();
  const std::string message =
      has_failed ? describe_failed_nodes(summary) : describe_loss(summary.lost_ranges);
  throw RepairError(has_failed ? ErrorKind::io : ErrorKind::unrecoverable, message, std::move(summary),
                    error_number);
}

}  // namespace regrow
