#pragma once

#include <optional>
#include <regrow/code.hpp>

#include "code/layered/layer_steps.hpp"

// The solver's way for one block of a fresh code, from its own original packets. Packets are numbered within
// the block, as in Layers, whatever the layout.
namespace regrow {

struct BlockAnswer {
  /// The wanted packets, and then any free ones that are cheaper to work out than to read.
  std::vector<unsigned> made;
  BlockRecovery recovery;
};

/// Nothing if the block's packets do not determine the wanted ones, or if the layout is dense. With costs,
/// the question's free packets are those that are wanted as well as held, and they are paid for like any
/// other.
std::optional<BlockAnswer> answer_block(const Code& code, const LayerQuestion& question);

}  // namespace regrow
