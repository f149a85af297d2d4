#include "repair/search/shares.hpp"

#include <algorithm>
#include <functional>
#include <numeric>

namespace regrow {
namespace {

// At minimum storage, shares cross every cut if the k largest of (share + wanted) add up to at most their
// total. That sum is the least, over all levels, of k * level plus what stands above the level; so for the
// best level, any shares will do that stay within `room` and add up to `traffic`.
struct Level {
  Shares room;
  unsigned traffic;
};

std::vector<Level> cheapest_levels(const Loss& loss) {
  std::vector<Level> best;
  for (unsigned height = 1; height <= loss.packets; ++height) {
    Level level{Shares(loss.wanted.size()), loss.design->k * height};
    if (!best.empty() && level.traffic > best.front().traffic) break;
    for (unsigned node = 0; node < level.room.size(); ++node) {
      const unsigned below = std::min(height, loss.wanted[node]);
      level.room[node] = std::min(height - below, loss.most_sent(node));
      level.traffic += loss.wanted[node] - below;
    }
    if (total(level.room) < level.traffic) continue;
    if (!best.empty() && level.traffic < best.front().traffic) best.clear();
    if (best.empty() || level.traffic == best.front().traffic) best.push_back(std::move(level));
  }
  return best;
}

std::vector<unsigned> fullest_first(const Loss& loss) {
  std::vector<unsigned> order = first_numbers(loss.kept.size());
  std::ranges::stable_sort(order, std::greater(), [&](unsigned node) { return loss.kept[node]; });
  return order;
}

Shares fill_in_order(const Level& level, const std::vector<unsigned>& order) {
  Shares shares(order.size());
  unsigned left = level.traffic;
  for (const unsigned node : order) {
    shares[node] = std::min(level.room[node], left);
    left -= shares[node];
  }
  return shares;
}

std::vector<unsigned> largest_sums(std::vector<unsigned> values) {
  std::ranges::sort(values, std::greater());
  values.insert(values.begin(), 0);
  std::partial_sum(values.begin(), values.end(), values.begin());
  return values;
}

// The recurrence of the bound, read as a condition on one repair: m nodes, u of them repaired, have the
// rank of the other m - u, plus what the u kept, plus what all nodes outside the m send.
bool keeps_least_ranks(const Loss& loss, const Shares& shares) {
  std::vector<unsigned> costs_of_repaired;
  for (unsigned node = 0; node < shares.size(); ++node) {
    if (loss.wanted[node] > 0) costs_of_repaired.push_back(loss.wanted[node] + shares[node]);
  }
  const auto repaired_cost = largest_sums(costs_of_repaired);
  const auto sent_by = largest_sums(shares);
  const std::vector<unsigned>& least = loss.design->least_ranks;
  for (unsigned others = 0; others + 1 < least.size(); ++others) {
    for (unsigned repaired = 1; repaired < repaired_cost.size() && others + repaired < least.size();
         ++repaired) {
      const unsigned gains = least[others] + repaired * loss.packets + sent_by.back();
      if (gains < least[others + repaired] + repaired_cost[repaired] + sent_by[others]) return false;
    }
  }
  return true;
}

// Lowers `best` to the cheapest shares in which some nodes each send the same, and one more sends less.
void try_even_shares(const Loss& loss, std::optional<Shares>& best) {
  const auto order = fullest_first(loss);
  for (unsigned height = 1; height <= loss.packets; ++height) {
    Level level{Shares(order.size()), 0};
    for (const unsigned node : order) level.room[node] = std::min(height, loss.most_sent(node));
    unsigned low = 0;
    unsigned high = std::min(total(level.room) + 1, best ? total(*best) : loss.design->source_packets + 1);
    // The most is tried first, as it seldom beats the best so far.
    for (level.traffic = high - 1; low < high; level.traffic = (low + high) / 2) {
      Shares shares = fill_in_order(level, order);
      if (keeps_least_ranks(loss, shares)) {
        best = std::move(shares);
        high = level.traffic;
      } else {
        low = level.traffic + 1;
      }
    }
  }
}

std::optional<Shares> cheapest_off_minimum(const Loss& loss) {
  std::optional<Shares> best;
  Loss from_whole_nodes = loss;
  from_whole_nodes.whole_senders_only = true;
  try_even_shares(from_whole_nodes, best);

  const Design& design = *loss.design;
  const bool as_designed = loss.whole_helpers() >= design.helpers && loss.receivers() <= design.r &&
                           std::ranges::max(loss.wanted) <= design.lose;
  if (!as_designed) try_even_shares(loss, best);
  return best;
}

}  // namespace

Loss::Loss(const Design& of_code, unsigned packets_of_node)
    : design(&of_code), packets(packets_of_node), wanted(of_code.n), kept(of_code.n, packets_of_node) {}

Loss::Loss(const Block& block) : Loss(*block.design, block.packets) {
  whole_senders_only = !design->verifiable(block.field().width());
  for (unsigned row = 0; row < block.states.size(); ++row) {
    if (block.states[row] == PacketState::wanted) ++wanted[row / packets];
    if (!block.present(row) || block.is_away(row / packets)) --kept[row / packets];
  }
}

Loss& Loss::operator+=(const Loss& other) {
  packets += other.packets;
  std::ranges::transform(wanted, other.wanted, wanted.begin(), std::plus());
  std::ranges::transform(kept, other.kept, kept.begin(), std::plus());
  return *this;
}

Loss& Loss::operator-=(const Loss& other) {
  packets -= other.packets;
  std::ranges::transform(wanted, other.wanted, wanted.begin(), std::minus());
  std::ranges::transform(kept, other.kept, kept.begin(), std::minus());
  return *this;
}

unsigned Loss::receivers() const { return design->n - static_cast<unsigned>(std::ranges::count(wanted, 0U)); }

unsigned Loss::whole_helpers() const { return static_cast<unsigned>(std::ranges::count(kept, packets)); }

unsigned total(const Shares& shares) { return std::accumulate(shares.begin(), shares.end(), 0U); }

unsigned least_traffic(const Loss& loss) {
  if (!loss.design->minimum_storage()) {
    const auto shares = cheapest_off_minimum(loss);
    return shares ? total(*shares) : loss.design->source_packets;
  }
  const auto levels = cheapest_levels(loss);
  return levels.empty() ? loss.design->k * loss.packets : levels.front().traffic;
}

std::optional<Shares> cheapest_shares(const Loss& loss) {
  if (!loss.design->minimum_storage()) return cheapest_off_minimum(loss);
  const auto levels = cheapest_levels(loss);
  if (levels.empty()) return std::nullopt;
  return fill_in_order(levels.back(), fullest_first(loss));
}

std::optional<Shares> random_cheapest_shares(const Loss& loss, Random& random) {
  const auto levels = cheapest_levels(loss);
  if (levels.empty()) return std::nullopt;
  const Level& level = levels[random.below(levels.size())];
  std::vector<unsigned> senders;
  for (unsigned node = 0; node < level.room.size(); ++node) {
    senders.insert(senders.end(), level.room[node], node);
  }
  random.shuffle(senders);
  Shares shares(level.room.size());
  for (const unsigned node : std::span(senders).first(level.traffic)) ++shares[node];
  return shares;
}

std::vector<std::vector<unsigned>> cheapest_groups(const std::vector<Loss>& losses) {
  Loss rest = losses.front();
  for (const Loss& loss : std::span(losses).subspan(1)) rest += loss;
  unsigned rest_traffic = least_traffic(rest);
  const auto split_off = [&](const Loss& group) {
    Loss others = rest;
    others -= group;
    const unsigned others_traffic = least_traffic(others);
    if (least_traffic(group) + others_traffic > rest_traffic) return false;
    rest = std::move(others);
    rest_traffic = others_traffic;
    return true;
  };

  std::vector<std::vector<unsigned>> groups;
  std::vector<unsigned> sharing;
  for (unsigned index = 0; index < losses.size(); ++index) {
    if (split_off(losses[index])) {
      groups.push_back({index});
    } else {
      sharing.push_back(index);
    }
  }
  std::optional<Loss> open;
  for (const unsigned index : sharing) {
    if (open) {
      *open += losses[index];
    } else {
      open = losses[index];
      groups.emplace_back();
    }
    groups.back().push_back(index);
    if (split_off(*open)) open.reset();
  }
  return groups;
}

}  // namespace regrow
