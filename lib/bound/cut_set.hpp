#pragma once

#include <cstdint>
#include <optional>
#include <vector>

// The bound: Theorems 1 and 2 of Mital, Kralevska, Gündüz and Ling, "Storage-Repair Bandwidth Trade-off for
// Wireless Caching with Partial Failure and Broadcast Repair".
//
// Think of data as flowing from the source into the nodes, through their repairs, and out to a reader. That
// is the information flow graph of the paper's section II. No code can give the reader more than the graph's
// narrowest cut, so the least cut over all histories of repair bounds what any code can store.
//
// The paper has closed forms, one for when r divides k and one for when it does not, and some of them differ
// from the graph's max-flow (docs/paper.md). One recurrence stands here for both. It also lets fewer than all
// the other nodes help, which the paper does not. tests/bound/cut_set_test.cpp holds it against max-flow.
namespace regrow {

/// A round of repair, in packets: r of the n nodes each lose `lose` of their `packets`, and each
/// helper broadcasts `beta`.
struct RepairRound {
  unsigned n = 0;
  unsigned k = 0;
  unsigned r = 1;
  unsigned packets = 0;
  unsigned lose = 0;
  unsigned beta = 0;
  std::optional<unsigned> helpers{};  ///< Any so many of the other nodes. Unset: all.
};

/// Element m, for m = 0..k, is the least cut between the source and m nodes after any number of such rounds.
/// The last is therefore the most source packets that a code can keep. Needs k <= n, 1 <= r <= n,
/// lose <= packets and helpers <= n - r.
std::vector<std::uint64_t> least_ranks(const RepairRound& round);

}  // namespace regrow
