#pragma once

#include <vector>

#include "base/random.hpp"
#include "repair/model/block.hpp"

// The randomised network code of the paper's Proposition 1: helpers broadcast random sums of their packets,
// and each new packet is a random sum of what its node hears and has kept. A Draft is such a recipe, not yet
// checked, in a form in which one node's part can be changed by itself.
namespace regrow {

struct Sender {
  unsigned node;
  Slots reads;     ///< In any order.
  unsigned count;  ///< Of the packets that it sends.

  /// A node that sends as much as it reads sends its packets as they are.
  bool mixes() const { return count < reads.size(); }
};

/// What one node's packets add to the wanted ones. Those are numbered from 0, in the order of their rows.
struct Contribution : Sender {
  bool kept;       ///< Whether the packets go to the node's own wanted ones, instead of being broadcast.
  Matrix mix;      ///< A row for each read, and a column for each packet sent.
  Matrix weights;  ///< A row for each packet sent, and a column for each wanted one.

  /// The factor of each read in each wanted packet.
  Matrix terms() const { return mixes() ? mix * weights : weights; }
};

using Draft = std::vector<Contribution>;

/// Every wanted packet becomes a mix of the broadcasts of all other nodes. The senders rise.
Draft random_draft(const Block& block, const std::vector<Sender>& senders, Random& random);

Recipe recipe_of(const Block& block, const Draft& draft);

// Each of these returns the contribution with one small, random change.

Contribution with_other_mix(Contribution changed, Random& random);
/// Scales one broadcast. If every square part of the weights was invertible, it still is.
Contribution with_scaled_weights(Contribution changed, Random& random);
Contribution with_other_weights(Contribution changed, const Block& block, Random& random);
Contribution with_read(Contribution changed, unsigned slot, Random& random);
Contribution without_read(Contribution changed, std::size_t index);

}  // namespace regrow
