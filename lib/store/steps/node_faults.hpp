#pragma once

#include <atomic>

#include "store/format/plan.hpp"
#include "store/io/refusal.hpp"

namespace regrow {

/// The first fault of one node's disk during a repair. The node then drops out, and the others go on: that
/// leaves the store as a crash would. Threads may share one.
class NodeFault {
 public:
  /// Runs `work` unless the node has dropped out.
  template <class Work>
  void guard(const Work& work) {
    if (has_failed_) return;
    const std::optional<Error> fault = medium_fault_of(work);
    if (fault && !has_failed_.exchange(true)) cause_ = fault->what();
  }

  /// Empty if there was none. Ask once the threads have finished.
  const std::string& cause() const { return cause_; }

 private:
  std::atomic<bool> has_failed_ = false;
  std::string cause_;
};

inline constexpr const char* unreadable_cause = "what it holds cannot be read";

void add_failed_node(RepairSummary& summary, unsigned node, const std::string& cause);
/// Likewise, and takes back what the summary says that the node has rebuilt under `plan`.
void add_failed_node(RepairSummary& summary, unsigned node, const std::string& cause, const FilePlan& plan);

std::string describe_failed_nodes(const RepairSummary& summary);

}  // namespace regrow
