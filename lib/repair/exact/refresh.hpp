#pragma once

#include <optional>

#include "repair/model/block.hpp"

// Turning searched packets back into the originals overwrites packets that the data may need. Units are
// rewritten whole, but in any order, and the work may stop anywhere.
namespace regrow {

/// `held`, the inventory's block of those slots, with the searched packets that one plan can replace now
/// wanted: whichever of their units have been rewritten, the nodes that are not away have full rank. That is
/// all of them outside the unrepaired nodes, unless the mixtures are too many to check. Nothing if none can
/// be replaced.
std::optional<Block> refresh_goal(const Block& held, const Slots& slots);

/// Whether a node that is to be repaired has a searched packet in the block.
bool wants_refresh(const Block& block);

}  // namespace regrow
