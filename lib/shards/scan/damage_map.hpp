#pragma once

#include "shards/format/report.hpp"
#include "shards/scan/loss.hpp"

namespace regrow {

/// The nodes' reports on one file, side by side. Segments of which every node holds the same are in one
/// state, which is judged and planned only once.
class DamageMap {
 public:
  struct StateRun : Segments {
    std::size_t state;
  };

  /// Borrows `report`. A node with no report holds nothing.
  explicit DamageMap(const FileReport& report);
  DamageMap(const DamageMap&) = delete;

  const StoredFile& file() const { return file_; }
  const std::vector<StateRun>& runs() const { return runs_; }
  std::size_t states() const { return states_.size(); }
  /// How many threads should share the states.
  unsigned workers(unsigned threads) const;
  const SegmentReport& segment_report(std::size_t state, unsigned node) const {
    return *states_[state][node];
  }
  /// Whether `test` holds for what any node has of a state.
  bool any_node(std::size_t state, bool (*test)(const SegmentReport&)) const {
    return std::ranges::any_of(states_[state], [&](const SegmentReport* held) { return test(*held); });
  }
  /// Whether a node has a shard to write, apart from any lost record.
  bool is_untidy(unsigned node) const { return reports_[node] == nullptr || reports_[node]->untidy; }

  /// Whether every packet is there, as it was encoded.
  bool is_fresh(std::size_t state) const;
  Inventory inventory(std::size_t state) const;
  /// Each place has the packet that most segments have there, or is lost if that is commoner.
  Inventory usual_inventory() const;

 private:
  void set(Inventory& inventory, Place place, PacketId packet_id) const;

  const StoredFile& file_;
  SegmentReport nothing_;
  std::vector<const NodeReport*> reports_;                 // By node.
  std::vector<std::vector<const SegmentReport*>> states_;  // By state, then by node.
  std::vector<StateRun> runs_;
};

/// Judges a file from its reports, and so from its whole packets alone.
FileHealth assess(const FileReport& report, unsigned threads);

}  // namespace regrow
