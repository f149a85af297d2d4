#include "bound/cut_set.hpp"

#include <algorithm>

#include "base/fail.hpp"

namespace regrow {

std::vector<std::uint64_t> least_ranks(const RepairRound& round) {
  const auto [n, k, r, packets, lose, beta, some_helpers] = round;
  if (k > n) refuse("k is ", k, ", which is more than n = ", n);
  if (r < 1 || r > n) refuse("r is ", r, "; it must be from 1 to n = ", n);
  if (lose > packets) refuse("a node cannot lose ", lose, " of its ", packets, " packets");
  const unsigned helpers = some_helpers.value_or(n - r);
  if (helpers > n - r) refuse("helpers is ", helpers, ", which is more than n - r = ", n - r);

  // The last of the m nodes is cut off whole, or the last few were repaired together. Then the cut takes what
  // they kept, and the broadcasts of those helpers that are not among the reader's earlier nodes.
  const std::uint64_t kept = packets - lose;
  std::vector<std::uint64_t> ranks(std::size_t{k} + 1);
  for (unsigned m = 1; m <= k; ++m) {
    ranks[m] = ranks[m - 1] + packets;
    for (unsigned repaired = 1; repaired <= std::min(r, m); ++repaired) {
      const unsigned before = m - repaired;
      const std::uint64_t broadcasts = helpers - std::min(before, helpers);
      ranks[m] = std::min(ranks[m], ranks[before] + repaired * kept + broadcasts * beta);
    }
  }
  return ranks;
}

}  // namespace regrow
