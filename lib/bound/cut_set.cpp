#include "bound/cut_set.hpp"

#include <algorithm>

#include "base/fail.hpp"

namespace regrow {

std::vector<std::uint64_t> least_ranks(const RepairRound& round) {
  const auto [n, k, r, packets, lose, beta] = round;
  if (k > n) refuse("k is ", k, ", which is more than n = ", n);
  if (r < 1 || r > n) refuse("r is ", r, "; it must be from 1 to n = ", n);
  if (lose > packets) refuse("a node cannot lose ", lose, " of its ", packets, " packets");

  const std::uint64_t kept = packets - lose;
  std::vector<std::uint64_t> ranks(std::size_t{k} + 1);
  for (unsigned m = 1; m <= k; ++m) {
    ranks[m] = ranks[m - 1] + packets;
    for (unsigned repaired = 1; repaired <= std::min(r, m); ++repaired) {
      const unsigned before = m - repaired;
      const std::uint64_t helpers = n - r - std::min(before, n - r);
      ranks[m] = std::min(ranks[m], ranks[before] + repaired * kept + helpers * beta);
    }
  }
  return ranks;
}

}  // namespace regrow
