#pragma once

#include <optional>

#include "code/design.hpp"

// Any k nodes of a layered code decode only for some constants.
namespace regrow {

/// What the code's wire form has room for.
inline constexpr unsigned max_layer_constant = 0xffff;

/// The constant that the design asks for, or else any, if every k nodes are known to decode with it in a
/// field of this width. Past the table of checked constants that takes a walk over all sets of nodes, whose
/// answer is cached; at depth 2 or more, only over the sets that lie on one axis.
std::optional<unsigned> find_layer_constant(const Design& design, unsigned width);

/// Whether a constant is in the table, or the walk is short enough to try. It answers at once.
bool can_find_layer_constant(const LayerShape& shape);

}  // namespace regrow
