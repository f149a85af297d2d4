#pragma once

#include "code/layered/layer_route.hpp"
#include "code/program.hpp"

namespace regrow {

/// The wanted packets of a block, as arithmetic on the packets in `reads`, which rise.
struct BlockRecovery {
  std::vector<unsigned> reads;
  SharedOperation operation;
};

/// Turns a route into arithmetic: a small product for each layer. Where one flat matrix is less work, the
/// transform is that.
BlockRecovery recovery_along(const std::vector<Knot>& route, const Layers& layers,
                             const LayerQuestion& question);

}  // namespace regrow
