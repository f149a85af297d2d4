#include "code/layered/layer_graph.hpp"

#include <algorithm>
#include <tuple>

namespace regrow {
namespace {

constexpr std::size_t no_cause = SIZE_MAX;

// Gives each unknown packet to one of its layers, which is to solve for it. A layer can take as many as it
// has checks, and only layers that have been opened take any. This is a bipartite matching.
class LayerOwners {
 public:
  // Borrows `layers`.
  explicit LayerOwners(const Layers* layers)
      : layers_(*layers), open_(layers->count()), owned_(layers->count()) {}

  void open(unsigned layer) { open_[layer] = true; }
  bool is_open(unsigned layer) const { return open_[layer]; }
  const std::vector<unsigned>& owned_by(unsigned layer) const { return owned_[layer]; }

  // Finds the packet an owner, if need be by passing other packets on to their second layers.
  bool give(unsigned packet);
  // After give() has failed: the closed layers that would each let it succeed.
  const std::vector<unsigned>& ways_out() const { return ways_out_; }

 private:
  // A packet that could go to a layer, and the move that it would make room for.
  struct Move {
    unsigned packet;
    unsigned layer;
    std::size_t cause;
  };

  void carry_out(std::size_t last_move);

  const Layers& layers_;
  std::vector<bool> open_;
  std::vector<std::vector<unsigned>> owned_;
  std::vector<Move> moves_;
  std::vector<bool> seen_;
  std::vector<unsigned> ways_out_;
};

// A breadth-first search for a layer that has room.
bool LayerOwners::give(unsigned packet) {
  moves_.clear();
  ways_out_.clear();
  seen_.assign(layers_.count(), false);
  const auto consider = [&](unsigned moved, std::size_t cause) {
    for (const unsigned layer : layers_.layers_of(moved)) {
      if (seen_[layer]) continue;
      seen_[layer] = true;
      if (open_[layer]) {
        moves_.push_back({moved, layer, cause});
      } else {
        ways_out_.push_back(layer);
      }
    }
  };

  consider(packet, no_cause);
  for (std::size_t move = 0; move < moves_.size(); ++move) {
    const std::vector<unsigned>& owned = owned_[moves_[move].layer];
    if (owned.size() < layers_.checks()) {
      carry_out(move);
      return true;
    }
    for (const unsigned other : owned) consider(other, move);
  }
  return false;
}

void LayerOwners::carry_out(std::size_t last_move) {
  for (std::size_t index = last_move; index != no_cause; index = moves_[index].cause) {
    const Move& move = moves_[index];
    owned_[move.layer].push_back(move.packet);
    if (move.cause != no_cause) std::erase(owned_[moves_[move.cause].layer], move.packet);
  }
}

// A few layers that have a check for each of their unknown packets, grown outwards from the wanted ones.
class Neighbourhood {
 public:
  Neighbourhood(const Layers& layers, const std::vector<Role>& roles)
      : layers_(layers), roles_(roles), owners_(&layers), met_(roles.size()) {}

  std::vector<unsigned> around(const std::vector<unsigned>& wanted) {
    // A packet that lies in one layer leaves no choice, and that layer often serves others too.
    for (const bool only_forced : {true, false}) {
      for (const unsigned packet : wanted) {
        const auto& homes = layers_.layers_of(packet);
        if (!met_[packet] && (!only_forced || homes[0] == homes[1])) open_best(homes);
      }
    }
    // Opening a layer makes the list longer.
    for (std::size_t next = 0; next < unknown_.size();) {
      if (owners_.give(unknown_[next]) || owners_.ways_out().empty()) {
        ++next;
      } else {
        open_best(owners_.ways_out());
      }
    }
    std::ranges::sort(chosen_);
    return chosen_;
  }

 private:
  // The best layer brings the fewest unknown packets that nobody wants, and then the most wanted ones.
  auto drawbacks(unsigned layer) const {
    int unwanted = 0;
    int wanted = 0;
    for (const unsigned packet : layers_.packets_of(layer)) {
      if (met_[packet]) continue;
      unwanted += roles_[packet] == Role::missing ? 1 : 0;
      wanted += roles_[packet] == Role::wanted ? 1 : 0;
    }
    return std::tuple(unwanted, -wanted, layers_.packets_of(layer).size(), layer);
  }

  void open_best(std::span<const unsigned> candidates) {
    const unsigned layer = std::ranges::min(candidates, {}, [&](unsigned each) { return drawbacks(each); });
    owners_.open(layer);
    chosen_.push_back(layer);
    for (const unsigned packet : layers_.packets_of(layer)) {
      if (!met_[packet] && roles_[packet] <= Role::wanted) unknown_.push_back(packet);
      met_[packet] = true;
    }
  }

  const Layers& layers_;
  const std::vector<Role>& roles_;
  LayerOwners owners_;
  std::vector<bool> met_;  // By packet: whether it lies in a chosen layer.
  std::vector<unsigned> unknown_;
  std::vector<unsigned> chosen_;
};

// Tarjan's search for strongly connected components, from the layers that own wanted packets.
class KnotFinder {
 public:
  KnotFinder(const Layers& layers, const std::vector<unsigned>& chosen, const std::vector<unsigned>& unknowns)
      : layers_(layers), owners_(&layers), owner_(layers.packets(), none), order_(layers.count(), none) {
    for (const unsigned layer : chosen) owners_.open(layer);
    // The checks determine the unknown packets, so each finds an owner.
    for (const unsigned packet : unknowns) owners_.give(packet);
    for (const unsigned layer : chosen) {
      for (const unsigned packet : owners_.owned_by(layer)) owner_[packet] = layer;
    }
  }

  std::vector<Knot> knots_for(const std::vector<unsigned>& wanted) {
    std::vector<bool> needed(layers_.count());
    for (const unsigned packet : wanted) needed[owner_[packet]] = true;
    for (unsigned layer = 0; layer < needed.size(); ++layer) {
      if (needed[layer] && order_[layer] == none) visit(layer);
    }
    return std::move(knots_);
  }

 private:
  static constexpr unsigned none = ~0U;
  static constexpr unsigned finished = none - 1;

  // Returns the earliest place on the stack that the layer depends on.
  unsigned visit(unsigned layer) {
    const auto place = static_cast<unsigned>(stack_.size());
    order_[layer] = place;
    stack_.push_back(layer);
    unsigned earliest = place;
    for (const unsigned packet : layers_.packets_of(layer)) {
      const unsigned other = owner_[packet];
      if (other != none) earliest = std::min(earliest, order_[other] == none ? visit(other) : order_[other]);
    }
    if (earliest < place) return earliest;

    Knot& knot = knots_.emplace_back();
    for (const unsigned member : std::span(stack_).subspan(place)) {
      knot.push_back({member, owners_.owned_by(member)});
      order_[member] = finished;
    }
    stack_.resize(place);
    return finished;
  }

  const Layers& layers_;
  LayerOwners owners_;
  std::vector<unsigned> owner_;  // By packet.
  std::vector<unsigned> order_;  // By layer: its place on the stack.
  std::vector<unsigned> stack_;
  std::vector<Knot> knots_;
};

}  // namespace

std::vector<unsigned> layers_around(const Layers& layers, const std::vector<Role>& roles,
                                    const std::vector<unsigned>& wanted) {
  return Neighbourhood(layers, roles).around(wanted);
}

std::vector<Knot> knots_for(const Layers& layers, const std::vector<unsigned>& chosen,
                            const std::vector<unsigned>& unknowns, const std::vector<unsigned>& wanted) {
  return KnotFinder(layers, chosen, unknowns).knots_for(wanted);
}

}  // namespace regrow
