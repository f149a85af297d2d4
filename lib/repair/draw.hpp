#pragma once

#include <vector>

#include "base/random.hpp"
#include "repair/block.hpp"

// Random recipes, not yet checked.
namespace regrow {

struct Sender {
  unsigned node;
  Slots reads;
  unsigned count;  ///< Of the packets that it sends.

  /// A node that sends as much as it reads sends its packets as they are.
  bool mixes() const { return count < reads.size(); }
};

/// Every wanted packet becomes a mix of all broadcasts and of its node's survivors.
Recipe draw_recipe(const Block& block, const std::vector<Sender>& senders, Random& random);

void redraw_row(Matrix& mix, Random& random);

/// A node does not hear itself; its survivors span what it sent.
void ignore_own_broadcasts(Recipe& recipe);

}  // namespace regrow
