// The one member of Tradeoff that knows of codes, and so cannot stand in lib/bound.
#include <algorithm>
#include <climits>
#include <regrow/tradeoff.hpp>

#include "base/fail.hpp"
#include "code/design.hpp"

namespace regrow {

std::string Tradeoff::caveat(TradeoffPoint point) const {
  const PacketCounts counts = smallest_code(point);
  const std::string refused = "there is no code for this point: ";
  if (std::max(counts.packets, counts.beta) > UINT_MAX) {
    return concat(refused, "it needs ", counts.packets, " packets on a node, and the limit is ", max_packets);
  }
  try {
    return Design({.n = options_.n,
                   .k = options_.k,
                   .packets = static_cast<unsigned>(counts.packets),
                   .r = options_.r,
                   .lose = static_cast<unsigned>(counts.lose),
                   .beta = static_cast<unsigned>(counts.beta),
                   .helpers = options_.helpers})
        .caveat();
  } catch (const Error& error) {
    return refused + error.what();
  }
}

}  // namespace regrow
