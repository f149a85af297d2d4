#include "code/layered/layer_steps.hpp"

#include <algorithm>

#include "base/cancellation.hpp"
#include "base/lists.hpp"
#include "field/scalar.hpp"

namespace regrow {
namespace {

// The share of each packet of `from` in each of `to`, which are among those that the layer owns. It is
// Lagrange's polynomial on the owned points, which the layer's checks sum to zero like any of its degree.
Matrix shares_in(const Layers& layers, const std::vector<unsigned>& owned, const std::vector<unsigned>& from,
                 const std::vector<unsigned>& to) {
  const Scalars scalars(layers.field());
  Matrix shares(layers.field(), to.size(), from.size());
  cancellation_point(4 * to.size() * from.size() * owned.size());
  for (std::size_t row = 0; row < to.size(); ++row) {
    const auto polynomial_at = [&](unsigned packet) {
      Element product = 1;
      for (const unsigned other : owned) {
        if (other != to[row]) product = scalars.multiply(product, layers.point(packet) ^ layers.point(other));
      }
      return product;
    };
    const Element scale = scalars.inverse(polynomial_at(to[row]));
    for (std::size_t column = 0; column < from.size(); ++column) {
      shares(row, column) = scalars.multiply(scale, polynomial_at(from[column]));
    }
  }
  return shares;
}

class KnotWriter {
 public:
  KnotWriter(const std::vector<Knot>& route, const Layers& layers, const LayerQuestion& question)
      : layers_(layers),
        program_(layers.field(), layers.packets()),
        known_(layers.packets()),
        useful_(layers.packets()),
        in_knot_(layers.packets()),
        link_of_(layers.packets(), no_link) {
    for (const unsigned packet : question.held) known_[packet] = true;
    for (const unsigned packet : question.wanted) useful_[packet] = true;
    for (const Knot& knot : route) {
      for (const SolvedLayer& solved : knot) {
        for (const unsigned packet : solved.owned) known_[packet] = false;
        for (const unsigned packet : layers.packets_of(solved.layer)) {
          if (!contains(solved.owned, packet)) useful_[packet] = true;
        }
      }
    }
    for (const Knot& knot : route) write(knot);
  }

  const Program& program() const { return program_; }

 private:
  static constexpr unsigned no_link = ~0U;

  // What one layer of a knot reads and makes. A link is a packet that one layer of the knot owns and another
  // holds too.
  struct Parts {
    std::vector<unsigned> known;
    std::vector<unsigned> others_links;
    std::vector<unsigned> made;
  };

  Parts parts_of(const SolvedLayer& solved) const {
    Parts parts;
    for (const unsigned packet : layers_.packets_of(solved.layer)) {
      if (contains(solved.owned, packet)) {
        if (useful_[packet]) parts.made.push_back(packet);
      } else if (known_[packet]) {
        parts.known.push_back(packet);
      } else if (in_knot_[packet]) {
        parts.others_links.push_back(packet);
      }
    }
    return parts;
  }

  // Each layer first sums the shares of its known packets. For a knot of one layer that is all. In a larger
  // one, a small inverse turns the links' sums into the links, whose shares then complete the other packets.
  void write(const Knot& knot) {
    mark(in_knot_, knot, true);
    std::vector<Parts> parts;
    std::vector<unsigned> links;
    for (const SolvedLayer& solved : knot) {
      const Parts& part = parts.emplace_back(parts_of(solved));
      links.insert(links.end(), part.others_links.begin(), part.others_links.end());
    }
    std::vector<unsigned> sums(links.size());
    for (unsigned& sum : sums) sum = program_.temporary();
    for (unsigned link = 0; link < links.size(); ++link) link_of_[links[link]] = link;

    Matrix ties = Matrix::identity(layers_.field(), links.size());
    for (std::size_t i = 0; i < knot.size(); ++i) {
      const Parts& part = parts[i];
      const Matrix link_shares = shares_in(layers_, knot[i].owned, part.others_links, part.made);
      std::vector<unsigned> targets = part.made;
      for (std::size_t row = 0; row < targets.size(); ++row) {
        const unsigned link = link_of_[targets[row]];
        if (link == no_link) continue;
        targets[row] = sums[link];
        for (std::size_t column = 0; column < link_shares.columns(); ++column) {
          ties(link, link_of_[part.others_links[column]]) = link_shares(row, column);
        }
      }
      program_.assign(product_by(shares_in(layers_, knot[i].owned, part.known, part.made)), part.known,
                      std::move(targets));
    }
    if (!links.empty()) {
      program_.assign(product_by([ties = std::move(ties)] { return ties.inverse(); }), std::move(sums),
                      links);
      for (std::size_t i = 0; i < knot.size(); ++i) complete(knot[i], std::move(parts[i]));
    }
    mark(in_knot_, knot, false);
    mark(known_, knot, true);
  }

  void complete(const SolvedLayer& solved, Parts part) {
    std::erase_if(part.made, [&](unsigned packet) { return link_of_[packet] != no_link; });
    if (part.made.empty()) return;
    SharedOperation shares = product_by(shares_in(layers_, solved.owned, part.others_links, part.made));
    program_.add(std::move(shares), std::move(part.others_links), std::move(part.made));
  }

  static void mark(std::vector<bool>& flags, const Knot& knot, bool value) {
    for (const SolvedLayer& solved : knot) {
      for (const unsigned packet : solved.owned) flags[packet] = value;
    }
  }

  const Layers& layers_;
  Program program_;
  // These are by packet.
  std::vector<bool> known_;
  std::vector<bool> useful_;  // Wanted, or needed by a layer that does not own it.
  std::vector<bool> in_knot_;
  std::vector<unsigned> link_of_;  // Its place among the links of its knot.
};

// The steps of a route, with the block's packets that they read and make.
struct RouteSteps {
  Program program;
  std::vector<unsigned> reads;
  std::vector<unsigned> wanted;

  RouteSteps only_for(std::vector<unsigned> some_wanted) const {
    return {program.only_for(some_wanted), reads, std::move(some_wanted)};
  }

  bool flat_is_less_work() const { return wanted.size() * program.needs(wanted).size() <= program.factors(); }

  Transform link() const {
    std::vector<Program::Input> given(reads.size());
    for (unsigned i = 0; i < reads.size(); ++i) given[i] = {reads[i], i};
    return program.link(reads.size(), given, wanted);
  }
};

}  // namespace

BlockRecovery recovery_along(const std::vector<Knot>& route, const Layers& layers,
                             const LayerQuestion& question) {
  Program program = KnotWriter(route, layers, question).program().only_for(question.wanted);
  const std::vector<unsigned> reads = program.needs(question.wanted);
  const auto steps =
      std::make_shared<const RouteSteps>(RouteSteps{std::move(program), reads, question.wanted});
  const bool several_layers = route.size() > 1 || route.front().size() > 1;
  if (several_layers && steps->flat_is_less_work()) {
    return {reads, product_by([steps] { return steps->link().matrix(); })};
  }
  const auto prepare = [steps, several_layers](const std::vector<unsigned>& outputs) {
    if (outputs.size() == steps->wanted.size()) return steps->link();
    const RouteSteps part = steps->only_for(items_at(steps->wanted, outputs));
    return several_layers && part.flat_is_less_work() ? Transform(part.link().matrix()) : part.link();
  };
  return {reads, std::make_shared<const Operation>(Operation{prepare, steps->program.factors()})};
}

}  // namespace regrow
