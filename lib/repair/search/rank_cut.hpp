#pragma once

#include "repair/model/checker.hpp"
#include "repair/search/random_draw.hpp"

// A cut of the paper's flow graph (section II-A) bounds the rank that a reader of some nodes can get. This
// works out the rank that they do get from a draft.
namespace regrow {

/// What a contribution, or a change to one, adds to the wanted packets: multiples of some of a block's rows.
struct Terms {
  Terms(const Block& block, const Contribution& contribution);
  /// Those that turn `before` into `after`.
  Terms(const Block& block, const Contribution& before, const Contribution& after);

  unsigned node;
  std::vector<unsigned> rows;
  std::vector<Element> factors;  ///< For each of the rows, one for each wanted packet.
};

/// A block's present packets in terms of a basis of them. Taking them modulo a basis packet then only drops a
/// column, which leaves a cut little to eliminate.
struct Coordinates {
  Coordinates(const Block& block, Work& work);

  std::vector<unsigned> basis;   ///< Rows of the block.
  std::vector<unsigned> others;  ///< Its other present rows.
  Matrix of_others;
};

/// A set of packets in which the checker once found a fault, reduced to what a recipe can change. Modulo the
/// set's survivors a packet has few coordinates, so a change is judged in a tiny part of a check's time.
class RankCut {
 public:
  /// Starts with no draft. `work` is charged for everything that the cut does.
  RankCut(const Block& block, const Coordinates& coordinates, Fault fault, Work& work);

  const Fault& fault() const { return fault_; }
  /// Whether what the node sends can change the set's rank.
  bool depends_on(unsigned node) const { return !inside_[node]; }

  /// How much rank the set lacks, as things are or after a change.
  unsigned shortfall() const { return shortfall_; }
  unsigned shortfall_after(const Terms& change) const;

  void start_from(const std::vector<Terms>& draft);
  void apply(const Terms& change);

 private:
  void add(const Terms& terms, Rows& rebuilt) const;
  /// Of the rows in `trial_`, which it spoils.
  unsigned trial_shortfall() const;

  Fault fault_;
  Work* work_;
  std::vector<bool> inside_;      // By node.
  std::vector<unsigned> wanted_;  // The numbers of the wanted packets that are in the set.
  unsigned needed_ = 0;           // The rank that those must add.
  Rows packets_;                  // The block's rows, modulo the set's survivors.
  Rows rebuilt_;                  // Likewise, what the draft makes of `wanted_`.
  mutable Rows trial_;
  mutable std::vector<Element> factors_;
  unsigned shortfall_ = 0;
};

}  // namespace regrow
