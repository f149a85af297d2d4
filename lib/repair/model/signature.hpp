#pragma once

#include "repair/model/block.hpp"

// Releases before 3.0 began every repair from the same random numbers. Where ranks are only sampled, that
// left sets of nodes that cannot decode, and sometimes so few that only a long survey meets one. Packets that
// were drawn properly need no such survey, so they are told apart by a signature. Scaling a packet changes no
// rank, and a packet is signed if it is scaled so that its first coefficient is a hash of the next few.
namespace regrow {

/// Scales each packet that the recipe rebuilds so that it is signed.
void sign_new_packets(const Block& block, Recipe& recipe);

/// Whether the block holds a searched packet that is not signed.
bool has_unsigned_packets(const Block& block);

}  // namespace regrow
