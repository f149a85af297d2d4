#include "code/layered/layer_steps.hpp"

#include <algorithm>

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
        in_knot_(layers.packets()) {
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
  std::size_t products() const { return products_; }

 private:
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
    const auto link_index = [&](unsigned packet) -> std::size_t {
      return std::ranges::find(links, packet) - links.begin();
    };

    Matrix ties = Matrix::identity(layers_.field(), links.size());
    for (std::size_t i = 0; i < knot.size(); ++i) {
      const Parts& part = parts[i];
      const Matrix link_shares = shares_in(layers_, knot[i].owned, part.others_links, part.made);
      std::vector<unsigned> targets = part.made;
      for (std::size_t row = 0; row < targets.size(); ++row) {
        const std::size_t link = link_index(targets[row]);
        if (link == links.size()) continue;
        targets[row] = sums[link];
        for (std::size_t column = 0; column < link_shares.columns(); ++column) {
          ties(link, link_index(part.others_links[column])) = link_shares(row, column);
        }
      }
      program_.assign(prepared(shares_in(layers_, knot[i].owned, part.known, part.made)), part.known,
                      std::move(targets));
    }
    if (!links.empty()) {
      program_.assign(prepared(ties.inverse()), std::move(sums), links);
      for (std::size_t i = 0; i < knot.size(); ++i) complete(knot[i], std::move(parts[i]), links);
    }
    mark(in_knot_, knot, false);
    mark(known_, knot, true);
  }

  void complete(const SolvedLayer& solved, Parts part, const std::vector<unsigned>& links) {
    std::erase_if(part.made, [&](unsigned packet) { return contains(links, packet); });
    if (part.made.empty()) return;
    Transform transform = prepared(shares_in(layers_, solved.owned, part.others_links, part.made));
    program_.add(std::move(transform), std::move(part.others_links), std::move(part.made));
  }

  Transform prepared(const Matrix& matrix) {
    products_ += matrix.rows() * matrix.columns();
    return Transform(matrix);
  }

  static void mark(std::vector<bool>& flags, const Knot& knot, bool value) {
    for (const SolvedLayer& solved : knot) {
      for (const unsigned packet : solved.owned) flags[packet] = value;
    }
  }

  const Layers& layers_;
  Program program_;
  std::size_t products_ = 0;
  // These are by packet.
  std::vector<bool> known_;
  std::vector<bool> useful_;  // Wanted, or needed by a layer that does not own it.
  std::vector<bool> in_knot_;
};

}  // namespace

BlockRecovery recovery_along(const std::vector<Knot>& route, const Layers& layers,
                             const LayerQuestion& question) {
  const KnotWriter writer(route, layers, question);
  std::vector<unsigned> reads = writer.program().needs(question.wanted);
  std::vector<Program::Input> given(reads.size());
  for (unsigned i = 0; i < reads.size(); ++i) given[i] = {reads[i], i};
  Transform transform = writer.program().link(reads.size(), given, question.wanted);

  const bool several_layers = route.size() > 1 || route.front().size() > 1;
  if (several_layers && question.wanted.size() * reads.size() <= writer.products()) {
    transform = Transform(matrix_of(transform, layers.field()));
  }
  return {std::move(reads), std::move(transform)};
}

}  // namespace regrow
