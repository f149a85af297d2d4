#pragma once

#include <string>
#include <vector>

#include "repair/model/block.hpp"

// The ways to repair a block, in order. Each takes the blocks that it can serve, and leaves the rest to the
// next:
//
//   1. the explicit construction, for k = 2;
//   2. a search at the least traffic, which may join blocks;
//   3. the original packets, if they fit beside the searched packets that survive;
//   4. a search at the least traffic although many sets of nodes are at stake;
//   5. a search in which a whole basis is sent, a node at a time;
//   6. a refresh, which makes every packet an original again.
//
// The searches share one budget of counted work, so that a plan is the same on every machine. The last way
// needs no search and always succeeds.
namespace regrow {

/// Independent slots that lost packets.
struct DamagedBlock {
  Slots slots;
  Block block;
  Recipe conventional;
  std::string excuse{};  ///< Why it was not searched at the least traffic, if the user should know.
};

/// A way to the original packets.
struct ExactWay {
  Recipe recipe;
  Method method;
};

/// The recipes chosen so far, and what the user should know of them.
struct Choices {
  std::vector<PartialRecipe> parts;
  std::vector<Method> methods;
  std::vector<std::string> notes;
  unsigned searched_packets = 0;
  bool leaves_faults = false;  ///< Whether some k nodes may be unable to decode until a further repair.

  void add(const Slots& slots, ExactWay way) { add(slots, std::move(way.recipe), way.method); }
  void add(const Slots& slots, Recipe recipe, Method method);
};

/// The cheapest of the constructions that the method and the layout allow. It is not yet checked.
ExactWay cheapest_exact_way(const Block& block, Recipe conventional, Method asked);

/// Seconds' worth of work, and more for a code whose sets of nodes take long to check.
Work default_budget(const Code& code);

/// A recipe for each of the inventory's damaged blocks, whose survivors are not weak, and have full rank
/// without the nodes that are away.
Choices choose_ways(const Inventory& inventory, std::vector<DamagedBlock> damage,
                    const RepairOptions& options, Work budget);

}  // namespace regrow
