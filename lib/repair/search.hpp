#pragma once

#include <optional>

#include "base/random.hpp"
#include "repair/block.hpp"

// Functional repair: which nodes send how much, and from which reads the search starts.
namespace regrow {

/// A checked recipe that sends the least that the search can reach, if that is at most `most_packets`. Within
/// a bounded effort it reads least too.
std::optional<Recipe> search_cheapest(const Block& block, unsigned most_packets, Random& random);

/// A checked recipe that sends a whole basis, and so exists whenever the survivors have full rank.
Recipe search_from_basis(const Block& block, Random& random);

}  // namespace regrow
