#include "reed_solomon/trace_scheme.hpp"

#include <algorithm>
#include <bit>

#include "base/random.hpp"
#include "field/scalar.hpp"

namespace regrow {
namespace {

// A draw succeeds about one time in three.
constexpr unsigned max_subspace_draws = 200;

// The span of some vectors over GF(2). Each carries a tag, and tags are added as their vectors are.
class BitSpan {
 public:
  struct Tagged {
    std::uint64_t vector;
    std::uint64_t tag = 0;
  };

  /// Adds vectors of the span to the given one, until it has none of their leading bits.
  Tagged reduce(Tagged given) const {
    for (const Tagged& row : rows_) {
      if ((given.vector ^ row.vector) < given.vector)
        given = {given.vector ^ row.vector, given.tag ^ row.tag};
    }
    return given;
  }
  /// Whether it raised the rank.
  bool add(Tagged given) {
    given = reduce(given);
    if (given.vector != 0) rows_.push_back(given);
    return given.vector != 0;
  }
  unsigned rank() const { return static_cast<unsigned>(rows_.size()); }

 private:
  std::vector<Tagged> rows_;
};

Element evaluate(const Scalars& scalars, const TraceScheme::Polynomial& polynomial, Element x) {
  Element sum = 0;
  for (const Element coefficient : polynomial) {
    sum ^= scalars.multiply(coefficient, x);
    x = scalars.multiply(x, x);
  }
  return sum;
}

// The map that takes c to the bits Tr(factors[i] * scale * c).
kernel::ByteMap traces_with(const Scalars& scalars, std::span<const std::uint8_t> factors, Element scale) {
  // Under the polynomial 0x11d, 2^5 is the only power of 2 below 2^8 whose trace is 1.
  const auto trace = [](Element element) { return element >> 5 & 1; };
  kernel::ByteMap map = {};
  for (unsigned bit = 0; bit < 8; ++bit) {
    const Element scaled = scalars.multiply(scale, 1U << bit);
    for (std::size_t i = 0; i < factors.size(); ++i) {
      map[bit] |= static_cast<std::uint8_t>(trace(scalars.multiply(factors[i], scaled)) << i);
    }
  }
  return map;
}

// Which coefficient of a polynomial multiplies the lost byte.
unsigned lost_term(unsigned order, bool lost_at_infinity) { return lost_at_infinity ? order : 0; }

std::size_t helpers_for(unsigned order, unsigned k, bool lost_at_infinity) {
  return std::size_t{k} + (1U << order) - (lost_at_infinity ? 0 : 1);
}

// Draws the subspace, and solves for the polynomials that take the `directions` into it. The bits of their
// coefficients are the unknowns, and one word holds them all.
std::optional<TraceScheme> draw_scheme(std::span<const Element> directions, unsigned order, unsigned bits,
                                       bool lost_at_infinity, Random& random) {
  const Scalars scalars(Field(8));
  TraceScheme scheme = {order, {}, {}};
  BitSpan subspace;
  while (subspace.rank() < bits) {
    const auto drawn = static_cast<std::uint8_t>(random.next());
    if (subspace.add({drawn})) scheme.basis.push_back(drawn);
  }

  BitSpan strays;  // How far the polynomials so far take the directions outside the subspace.
  BitSpan lost_terms;
  for (unsigned unknown = 0; unknown < 8 * (order + 1); ++unknown) {
    BitSpan::Tagged stray = {0, std::uint64_t{1} << unknown};
    for (const Element direction : directions) {
      const Element image = evaluate(scalars, std::bit_cast<TraceScheme::Polynomial>(stray.tag), direction);
      stray.vector = stray.vector << 8 | subspace.reduce({image}).vector;
    }
    stray = strays.reduce(stray);
    if (strays.add(stray)) continue;
    const auto polynomial = std::bit_cast<TraceScheme::Polynomial>(stray.tag);
    if (lost_terms.add({polynomial[lost_term(order, lost_at_infinity)]})) {
      scheme.polynomials[lost_terms.rank() - 1] = polynomial;
    }
  }
  if (lost_terms.rank() < 8) return std::nullopt;
  return scheme;
}

}  // namespace

std::optional<unsigned> TraceScheme::order_for(std::size_t helpers, unsigned k, bool lost_at_infinity) {
  for (unsigned order = 1; order < 8; ++order) {
    if (helpers_for(order, k, lost_at_infinity) == helpers) return order;
  }
  return std::nullopt;
}

std::optional<TraceChoice> choose_trace_scheme(std::vector<unsigned> candidates, std::optional<unsigned> lost,
                                               unsigned k) {
  const unsigned origin = lost.value_or(0);
  std::ranges::sort(candidates, {}, [&](unsigned point) { return point ^ origin; });
  std::optional<TraceChoice> best;
  std::size_t least_bits = std::size_t{8} * k;
  Random random(origin);
  for (unsigned order = 1; order < 8 && helpers_for(order, k, !lost) <= candidates.size(); ++order) {
    std::vector<unsigned> helpers(candidates.data(), candidates.data() + helpers_for(order, k, !lost));
    BitSpan span;
    std::vector<Element> directions;
    for (const unsigned point : helpers) {
      if (span.add({point ^ origin})) directions.push_back(point ^ origin);
    }
    // So many bits leave eight more unknowns than equations. The helpers span more dimensions than `order`.
    const unsigned bits = 8 - 8 * order / span.rank();
    for (unsigned draw = 0; draw < max_subspace_draws && helpers.size() * bits < least_bits; ++draw) {
      if (auto scheme = draw_scheme(directions, order, bits, !lost, random)) {
        least_bits = helpers.size() * bits;
        std::ranges::sort(helpers);
        best = {helpers, *std::move(scheme)};
      }
    }
  }
  return best;
}

std::optional<TraceMaps> maps_of(const TraceScheme& scheme, std::span<const unsigned> helpers,
                                 std::optional<unsigned> lost, std::span<const Element> weights) {
  const Scalars scalars(Field(8));
  BitSpan subspace;
  for (std::size_t i = 0; i < scheme.basis.size(); ++i) {
    if (!subspace.add({scheme.basis[i], std::uint64_t{1} << i})) return std::nullopt;
  }
  std::array<std::uint8_t, 8> lost_terms = {};
  for (unsigned i = 0; i < 8; ++i) lost_terms[i] = scheme.polynomials[i][lost_term(scheme.order, !lost)];
  const kernel::ByteMap to_sums = traces_with(scalars, lost_terms, weights.back());
  BitSpan sums;  // Reducing eight sums by it leaves the lost byte as their tag.
  for (unsigned bit = 0; bit < 8; ++bit) {
    if (!sums.add({to_sums[bit], std::uint64_t{1} << bit})) return std::nullopt;
  }
  kernel::ByteMap from_sums = {};
  for (unsigned i = 0; i < 8; ++i) from_sums[i] = static_cast<std::uint8_t>(sums.reduce({1U << i}).tag);

  TraceMaps maps;
  for (std::size_t helper = 0; helper < helpers.size(); ++helper) {
    const Element u = helpers[helper] ^ lost.value_or(0);
    maps.send.push_back(traces_with(scalars, scheme.basis, scalars.divide(weights[helper], lost ? u : 1)));
    kernel::ByteMap& share = maps.rebuild.emplace_back();
    for (unsigned i = 0; i < 8; ++i) {
      const BitSpan::Tagged in_basis = subspace.reduce({evaluate(scalars, scheme.polynomials[i], u)});
      if (in_basis.vector != 0) return std::nullopt;
      for (unsigned bit = 0; bit < 8; ++bit) {
        if ((in_basis.tag >> bit & 1) != 0) share[bit] ^= from_sums[i];
      }
    }
  }
  return maps;
}

}  // namespace regrow
