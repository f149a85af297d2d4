#pragma once

#include "code/node_sets.hpp"
#include "kernel/reference.hpp"

// The checks of a layered code of depth 2 or more, written out from docs/theory.md with plain arithmetic.
namespace regrow::test {

/// Whether all packets of a segment satisfy every check of one block.
bool satisfies_deep_checks(const Code& code, const Packets& packets, unsigned block);

/// Tries every set of n - k lost nodes on the whole matrix of checks, and not axis by axis. GF(2^8) and
/// GF(2^16) only.
NodeSets check_deep_node_sets(const Code& code);
/// Likewise, for that many random sets.
NodeSets sample_deep_node_sets(const Code& code, unsigned sets, Random& random);

}  // namespace regrow::test
