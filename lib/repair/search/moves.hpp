#pragma once

#include <optional>

#include "repair/search/known_cuts.hpp"
#include "repair/search/local_search.hpp"

// The small changes by which the local search mends a random draw of the paper's Proposition 1.
namespace regrow {

/// A change to one node's contribution to a draft.
struct Move {
  std::size_t index;  ///< In the draft.
  Contribution changed;
  Terms change;
  ChangeScore score{};
};

enum class MoveKind {
  coefficients,  ///< The node mixes its reads otherwise, or one of its broadcasts is scaled.
  swap,          ///< It reads another packet in place of one.
  weights,       ///< One of its broadcasts enters the new packets with new factors.
  extra_read,    ///< It reads one more packet.
};

struct FoundMove {
  bool helps = false;        ///< Whether any move that was tried raises the cut's rank.
  std::optional<Move> best;  ///< Of those, the one that gains most; none if all of them lose.
};

/// Proposes moves for a draft, and judges them by the known cuts alone. It changes neither.
class Moves {
 public:
  Moves(const Block& block, const Draft& draft, const KnownCuts& cuts, Effort& effort, Random& random)
      : block_(block), draft_(draft), cuts_(cuts), effort_(effort), random_(random) {}

  /// Tries a few moves of this kind on each node that the cut depends on, and improves on `found`.
  void try_kind(MoveKind kind, const RankCut& cut, FoundMove& found);
  /// One of those moves, whatever it does; nothing if there is none.
  std::optional<Move> any(MoveKind kind, const RankCut& cut);
  Move to(std::size_t index, Contribution changed);

  /// The packets that the sender could read besides, in a random order.
  Slots unread_by(const Sender& sender);

 private:
  std::vector<Contribution> changes_of(const Contribution& now, MoveKind kind);
  std::vector<unsigned> outside(const RankCut& cut);

  const Block& block_;
  const Draft& draft_;
  const KnownCuts& cuts_;
  Effort& effort_;
  Random& random_;
};

}  // namespace regrow
