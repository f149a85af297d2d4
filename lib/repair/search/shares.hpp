#pragma once

#include <optional>
#include <vector>

#include "base/random.hpp"
#include "repair/model/block.hpp"

// How many packets each node should send, from counts alone. This is the min-cut condition of the paper's
// section III, for one repair. The paper has every whole node send the same beta; here losses may be uneven,
// damaged nodes may send, and nodes may be away. Every set of k nodes makes a cut: the nodes outside it must
// send at least as many packets as those inside it have lost. Shares cross the cut if they do.
namespace regrow {

/// Packets sent by each node.
using Shares = std::vector<unsigned>;

/// The damage to one or more blocks.
struct Loss {
  /// No damage yet.
  Loss(const Design& of_code, unsigned packets_of_node);
  explicit Loss(const Block& block);
  Loss& operator+=(const Loss& other);
  Loss& operator-=(const Loss& other);

  const Design* design;
  unsigned packets;  ///< That a whole node has.
  std::vector<unsigned> wanted;
  std::vector<unsigned> kept;  ///< What each node could send, which is nothing if it is away.
  /// With whole nodes as the only senders, shares that meet every cut always have a plan. Where ranks are
  /// only sampled, nothing else would be safe.
  bool whole_senders_only = false;

  unsigned receivers() const;
  unsigned whole_helpers() const;
  unsigned most_sent(unsigned node) const {
    return whole_senders_only && kept[node] < packets ? 0 : kept[node];
  }
};

/// The least total that crosses every cut, or the source packets if that is less.
unsigned least_traffic(const Loss& loss);

/// Shares that reach least_traffic(), from few nodes and from whole ones first.
std::optional<Shares> cheapest_shares(const Loss& loss);
/// At minimum storage, any of the shares that reach it.
std::optional<Shares> random_cheapest_shares(const Loss& loss, Random& random);

/// Splits losses at minimum storage into groups, by index, that cost no more apart than all together.
std::vector<std::vector<unsigned>> cheapest_groups(const std::vector<Loss>& losses);

unsigned total(const Shares& shares);

}  // namespace regrow
