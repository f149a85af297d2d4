#include "code/layered/layer_route.hpp"

#include <algorithm>
#include <numeric>
#include <tuple>
#include <utility>

#include "base/lists.hpp"
#include "matrix/elimination.hpp"

namespace regrow {
namespace {

constexpr unsigned largest_small_set = 3;

double cost_of(unsigned packet, const Layers& layers, const LayerQuestion& question) {
  return question.costs.empty() ? 1 : question.costs[packet / layers.slots()];
}

std::vector<Role> roles_in(const Layers& layers, const LayerQuestion& question) {
  std::vector<Role> roles(layers.packets(), Role::missing);
  for (const unsigned packet : question.wanted) roles[packet] = Role::wanted;
  for (std::size_t i = 0; i < question.held.size(); ++i) {
    roles[question.held[i]] = i < question.free ? Role::free : Role::held;
  }
  return roles;
}

std::vector<unsigned> packets_with(Role role, const std::vector<Role>& roles) {
  std::vector<unsigned> packets;
  for (unsigned packet = 0; packet < roles.size(); ++packet) {
    if (roles[packet] == role) packets.push_back(packet);
  }
  return packets;
}

// Enough layers for all the block's checks. At depth 1 any one can be left out, and `spare` says which.
std::vector<unsigned> all_layers(const Layers& layers, unsigned spare) {
  std::vector<unsigned> chosen(layers.count());
  std::iota(chosen.begin(), chosen.end(), 0U);
  if (layers.count() > layers.slots()) std::erase(chosen, spare);
  return chosen;
}

// The packets of the chosen layers, in the order in which to try solving for them: the missing ones, the
// wanted ones, and then the held ones from the least welcome on.
std::vector<unsigned> candidates_in(const Layers& layers, const std::vector<unsigned>& chosen,
                                    const LayerQuestion& question, const std::vector<Role>& roles) {
  std::vector<bool> inside(roles.size());
  std::vector<unsigned> shares(layers.nodes());  // How often the chosen layers meet each node.
  for (const unsigned layer : chosen) {
    for (const unsigned packet : layers.packets_of(layer)) {
      const bool counts = !question.nodes_mix || !inside[packet];
      if (counts && roles[packet] >= Role::held) ++shares[packet / layers.slots()];
      inside[packet] = true;
    }
  }
  const auto is_outside = [&](unsigned packet) { return !inside[packet]; };
  std::vector<unsigned> held(question.held.rbegin(), question.held.rend());
  std::erase_if(held, is_outside);
  if (question.nodes_mix || chosen.size() < layers.slots()) {
    // Spare checks go to the nodes with the least share. That spares the most nodes from helping and ties the
    // fewest layers together. It also leaves the nodes at which mixing saves most.
    std::ranges::stable_sort(held, {}, [&](unsigned packet) {
      return std::tuple(roles[packet], -cost_of(packet, layers, question), shares[packet / layers.slots()]);
    });
  }
  std::vector<unsigned> candidates = packets_with(Role::missing, roles);
  std::erase_if(candidates, is_outside);
  candidates.insert(candidates.end(), question.wanted.begin(), question.wanted.end());
  candidates.insert(candidates.end(), held.begin(), held.end());
  return candidates;
}

// One packet to solve for with each check of the chosen layers, such that the checks determine them all.
// Missing packets that depend on other missing ones are left out. They cannot be known, but taking them for
// zero changes only those others, and no wanted packet.
std::optional<std::vector<unsigned>> unknowns_of(const Layers& layers, const std::vector<unsigned>& chosen,
                                                 const LayerQuestion& question,
                                                 const std::vector<Role>& roles) {
  const std::vector<unsigned> candidates = candidates_in(layers, chosen, question, roles);
  const Rows rows = layers.check_rows(candidates, chosen);
  Basis basis(rows.field(), rows.columns());
  std::vector<unsigned> unknowns;
  for (std::size_t row = 0; row < rows.size(); ++row) {
    if (basis.add(rows, row)) {
      unknowns.push_back(candidates[row]);
    } else if (roles[candidates[row]] == Role::wanted) {
      return std::nullopt;
    }
  }
  if (!basis.full()) return std::nullopt;
  return unknowns;
}

// Keeps the cheapest route among those through the sets of layers that it is shown.
class RoutePicker {
 public:
  RoutePicker(const Layers& layers, const LayerQuestion& question, const std::vector<Role>& roles)
      : layers_(layers), question_(question), roles_(roles) {}

  /// Returns whether these layers determine the wanted packets.
  bool consider(const std::vector<unsigned>& chosen) {
    const auto unknowns = unknowns_of(layers_, chosen, question_, roles_);
    if (!unknowns) return false;
    std::vector<Knot> route = knots_for(layers_, chosen, *unknowns, question_.wanted);
    Price price = price_of(route);
    if (question_.nodes_mix) price.mixes = mixes_for(chosen, *unknowns);
    if (!best_ || price.in_order() < price_.in_order()) {
      best_ = std::move(route);
      price_ = price;
    }
    return true;
  }

  bool has_route() const { return best_.has_value(); }
  bool costs_at_most(double cost) const { return best_ && price_.cost <= cost; }
  std::optional<std::vector<Knot>> take() { return std::move(best_); }

 private:
  struct Price {
    std::size_t mixes = 0;     // What the nodes send, if they mix.
    double cost = 0;           // Of the reads.
    std::size_t reads = 0;     // Of packets that are not free.
    std::size_t products = 0;  // Roughly.
    std::tuple<std::size_t, double, std::size_t, std::size_t> in_order() const {
      return {mixes, cost, reads, products};
    }
  };

  Price price_of(const std::vector<Knot>& route) const {
    Price price;
    std::vector<Role> unread = roles_;
    for (const Knot& knot : route) {
      for (const SolvedLayer& solved : knot) {
        for (const unsigned packet : solved.owned) unread[packet] = Role::missing;
      }
      for (const SolvedLayer& solved : knot) {
        const auto packets = layers_.packets_of(solved.layer);
        price.products += layers_.checks() * (packets.size() + (knot.size() - 1) * layers_.checks());
        for (const unsigned packet : packets) {
          if (std::exchange(unread[packet], Role::missing) != Role::held) continue;
          ++price.reads;
          price.cost += cost_of(packet, layers_, question_);
        }
      }
    }
    return price;
  }

  // A node sends as many packets as the rank of its shares in those that other nodes want.
  std::size_t mixes_for(const std::vector<unsigned>& chosen, const std::vector<unsigned>& unknowns) const {
    std::vector<unsigned> known = question_.held;
    std::erase_if(known, [&](unsigned packet) { return contains(unknowns, packet); });
    std::ranges::sort(known);
    const Matrix shares =
        solve(layers_.check_rows(unknowns, chosen), layers_.check_rows(known, chosen)).value();
    std::size_t mixes = 0;
    for (std::size_t first = 0, end = 0; first < known.size(); first = end) {
      const unsigned node = known[first] / layers_.slots();
      while (end < known.size() && known[end] / layers_.slots() == node) ++end;
      Rows terms(layers_.field(), end - first, unknowns.size());
      for (std::size_t column = 0; column < unknowns.size(); ++column) {
        if (roles_[unknowns[column]] != Role::wanted || unknowns[column] / layers_.slots() == node) continue;
        for (std::size_t row = first; row < end; ++row) terms.set(row - first, column, shares(row, column));
      }
      mixes += rank_of(std::move(terms));
    }
    return mixes;
  }

  const Layers& layers_;
  const LayerQuestion& question_;
  const std::vector<Role>& roles_;
  std::optional<std::vector<Knot>> best_;
  Price price_;
};

// At depth 1 the layers are so few that every small set of them can be tried.
void consider_small_sets(RoutePicker& picker, const Layers& layers, const std::vector<unsigned>& wanted) {
  for (unsigned size = 1; size <= largest_small_set && size < layers.slots() && !picker.has_route(); ++size) {
    std::vector<bool> in_set(size, true);
    in_set.resize(layers.count());
    const auto is_inside = [&](unsigned packet) {
      return in_set[layers.layers_of(packet)[0]] || in_set[layers.layers_of(packet)[1]];
    };
    do {
      if (!std::ranges::all_of(wanted, is_inside)) continue;
      std::vector<unsigned> chosen;
      for (unsigned layer = 0; layer < layers.count(); ++layer) {
        if (in_set[layer]) chosen.push_back(layer);
      }
      picker.consider(chosen);
    } while (std::prev_permutation(in_set.begin(), in_set.end()));
  }
}

Basis span_of(const Rows& rows) {
  Basis basis(rows.field(), rows.columns());
  for (std::size_t row = 0; row < rows.size(); ++row) basis.add(rows, row);
  return basis;
}

// Any k whole nodes decode.
bool few_nodes_damaged(const Layers& layers, const std::vector<unsigned>& held) {
  std::vector<unsigned> counts(layers.nodes());
  for (const unsigned packet : held) ++counts[packet / layers.slots()];
  return std::ranges::count(counts, layers.slots()) >= std::ptrdiff_t{layers.nodes() - layers.checks()};
}

}  // namespace

std::optional<std::vector<Knot>> route_through(const Layers& layers, const LayerQuestion& question) {
  const std::vector<Role> roles = roles_in(layers, question);
  const bool shallow = layers.count() > layers.slots();
  RoutePicker picker(layers, question, roles);
  if (shallow) consider_small_sets(picker, layers, question.wanted);
  if (!picker.has_route()) {
    const std::vector<unsigned> near = layers_around(layers, roles, question.wanted);
    if (near.size() < layers.slots()) picker.consider(near);
  }
  // All layers together serve whenever any do, and read no more than the source's worth.
  const std::size_t source = layers.packets() - std::size_t{layers.checks()} * layers.slots();
  double half_of_source = 0;
  for (std::size_t i = 0; i < std::min(source / 2, question.held.size()); ++i) {
    half_of_source += cost_of(question.held[i], layers, question);
  }
  if (!picker.costs_at_most(half_of_source)) {
    for (unsigned spare = 0; spare < (shallow ? layers.count() : 1); ++spare) {
      if (!picker.consider(all_layers(layers, spare))) break;
    }
  }
  return picker.take();
}

// A relation among the checks of unknown packets is a change to them that no check would show.
std::vector<unsigned> undetermined_in(const Layers& layers, const LayerQuestion& question) {
  if (question.wanted.empty() || few_nodes_damaged(layers, question.held)) return {};
  const std::vector<unsigned> chosen = all_layers(layers, 0);
  const std::vector<unsigned> missing = packets_with(Role::missing, roles_in(layers, question));
  const Rows unseen =
      dual_of(span_of(layers.check_rows(missing, chosen)).reduce(layers.check_rows(question.wanted, chosen)));
  std::vector<unsigned> open;
  for (std::size_t row = 0; row < unseen.size(); ++row) {
    if (unseen.leading_column(row)) open.push_back(question.wanted[row]);
  }
  return open;
}

// The held packets are tied by those checks that speak of no missing packet.
unsigned rank_in(const Layers& layers, const std::vector<unsigned>& held) {
  const unsigned checks = layers.checks() * layers.slots();
  if (few_nodes_damaged(layers, held)) return layers.packets() - checks;
  const std::vector<unsigned> missing = packets_with(Role::missing, roles_in(layers, {held, 0, {}}));
  const unsigned ties = checks - span_of(layers.check_rows(missing, all_layers(layers, 0))).rank();
  return static_cast<unsigned>(held.size()) - ties;
}

}  // namespace regrow
