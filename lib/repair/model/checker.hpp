#pragma once

#include <optional>
#include <vector>

#include "base/random.hpp"
#include "repair/model/block.hpp"

// The paper's demand that any k nodes decode, and what it takes for that to last. Every state of a block must
// keep this true: any m nodes have the design's least rank for m, and, where the
// design asks it, the survivors of any design loss have full rank. A packet that is already lost counts as
// one rank, which is what its repair will add.
namespace regrow {

/// Packets whose rank is too low.
struct Fault {
  std::vector<unsigned> nodes;  ///< Whose packets they are; empty for the survivors of a design loss.
  std::vector<unsigned> rows;
  unsigned least_rank;
};

/// The sets of nodes that a change can have affected.
struct Scope {
  std::vector<unsigned> changed;    ///< Sets that hold one of these,
  std::optional<unsigned> without;  ///< and not this one.

  bool covers(const Fault& fault) const;
};

/// Random numbers that depend on the seed, on every packet of the block, and on which are to be rebuilt. Two
/// repairs that began from the same numbers would make packets that depend on each other.
Random random_for(const Block& block, std::uint64_t seed);

/// Up to `limit` faults in the scope. Only a sample is checked if the design is not verifiable.
std::vector<Fault> find_faults(const Block& block, const Scope& scope, std::size_t limit);
/// Likewise, but takes the nodes in a random order, so that each call meets other faults first, and adds its
/// cost to `work`.
std::vector<Fault> find_faults(const Block& block, const Scope& scope, std::size_t limit, Random& random,
                               Work& work);

/// How hard to look for faults in a design that is not verifiable.
enum class Survey {
  brief,  ///< At some thousands of sets.
  full,   ///< At every set if that takes no more than some seconds, and else at as many as about a second
          ///< allows.
};

struct SurveyResult {
  std::vector<Fault> faults;
  bool complete;  ///< Whether the block is known to have no others.
};

/// Up to `limit` faults of the block's searched packets.
SurveyResult survey_faults(const Block& block, Survey survey, std::size_t limit);

/// The block as it will most likely be when its unknown nodes return: each holds its original packets,
/// unless that would be a fault already, which shows that it holds others.
Block with_nodes_back(const Block& block);

/// How much rank the fault's packets lack in this state of the block.
unsigned shortfall(const Block& block, const Fault& fault);

/// Whether the block would have no fault after the recipe, with_nodes_back().
bool passes(const Block& block, const Recipe& recipe);

/// Roughly what it costs to check that many sets of nodes, in a block with that many packets on each node.
Work work_of_check(Field field, unsigned packets, std::uint64_t sets);

}  // namespace regrow
