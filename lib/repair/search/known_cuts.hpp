#pragma once

#include <optional>
#include <vector>

#include "repair/search/rank_cut.hpp"

// The paper's Proposition 1 asks that every reader of k nodes decodes. The local search remembers those that
// did not.
namespace regrow {

struct KnownCut {
  RankCut cut;
  int weight = 1;        ///< It rises each time that the search is stuck with this cut failing.
  bool fixable = false;  ///< Whether some reads and coefficients are known to make it pass.
};

/// What a change to one node's contribution would do to the known cuts.
struct ChangeScore {
  int gain = 0;             ///< The fall in their shortfalls, by weight.
  std::size_t failing = 0;  ///< How many of those that depend on the node would fail.
};

/// Every set of packets in which the checker has found a fault during one search, kept up to date with the
/// search's draft.
class KnownCuts {
 public:
  KnownCuts(const Block& block, Work& work) : block_(block), work_(work) {}

  std::size_t size() const { return cuts_.size(); }
  /// Keeps those of the faults that are new. They need not be faults of `draft`.
  void learn(std::vector<Fault> faults, const Draft& draft);
  /// Drops those of the cuts from `first` on that pass.
  void forget_passing(std::size_t first);

  void start_from(const Draft& draft);
  void apply(const Terms& change);

  /// One at random, or null if all pass. Valid until cuts are learnt.
  KnownCut* any_failing(Random& random);
  /// How many fail that depend on this node.
  std::size_t failing_outside(unsigned node) const;
  /// Nothing if the change gains less than `least_gain`.
  std::optional<ChangeScore> score(const Terms& change, int least_gain) const;
  /// Makes each failing cut count for more, and returns how many there are.
  unsigned raise_failing_weights();

 private:
  std::vector<Terms> terms_of(const Draft& draft) const;

  const Block& block_;
  Work& work_;
  std::optional<Coordinates> coordinates_;  // Not needed if the first draw passes.
  std::vector<KnownCut> cuts_;
};

}  // namespace regrow
