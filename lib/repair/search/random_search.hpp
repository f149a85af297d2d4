#pragma once

#include <optional>

#include "repair/model/block.hpp"

// The random search, which makes the paper's Proposition 1 into a method. That says that random linear
// coefficients reach the bound of Theorems 1 and 2 with high probability in a large enough field, and the
// paper gives no other code but for its Example 2. In GF(2^8) or GF(2^16) a draw fails too often to be
// trusted, so every one is checked (model/checker.hpp) and improved until it passes. The repair is
// functional, as in the paper's section II: a new packet need not equal the lost one.
//
// This file decides which nodes send how much, and from which reads the search starts. A search takes what it
// spends from `allowance`, and finds nothing if that runs out.
namespace regrow {

/// A checked recipe that sends the least that the search can reach, if that is at most `most_packets`. Within
/// a bounded effort it reads least too.
std::optional<Recipe> search_cheapest(const Block& block, unsigned most_packets, std::uint64_t seed,
                                      Work& allowance);

/// A checked recipe that sends a whole basis, and so exists whenever the survivors have full rank. It is
/// found a node at a time, so many damaged nodes are no harder than one.
std::optional<Recipe> search_from_basis(const Block& block, std::uint64_t seed, Work& allowance);

}  // namespace regrow
