// The bound of cut_set.hpp as a curve of storage against traffic. The curve is the threshold function of the
// paper's Theorems 1 and 2. Its first corner is Corollary 1, minimum storage, and its last is Corollary 2,
// minimum bandwidth. tests/bound/theorems_test.cpp holds it against each.
#include <algorithm>
#include <regrow/tradeoff.hpp>

#include "base/fail.hpp"

namespace regrow {
namespace {

constexpr unsigned max_curve_nodes = 65536;

/// A cut that passes before the repair of `repaired` of the k nodes, and so through `broadcasts` broadcasts.
struct CutShape {
  std::int64_t repaired;
  std::int64_t broadcasts;
};

void check_ranges(const TradeoffOptions& options) {
  const auto& [n, k, r, rho, helpers] = options;
  if (n < 2 || n > max_curve_nodes) refuse("n is ", n, "; it must be from 2 to ", max_curve_nodes);
  if (k < 1 || k > n) refuse("k is ", k, "; it must be from 1 to n = ", n);
  if (r < 1 || r >= n)
    refuse("r is ", r, "; it must be from 1 to ", n - 1, ", so that a node is left to help");
  if (helpers && (*helpers < 1 || *helpers > n - r)) {
    refuse("helpers is ", *helpers, "; it must be from 1 to n - r = ", n - r);
  }
  if (rho < 0 || rho >= 1) {
    refuse("rho is ", rho.to_string(),
           "; the share that a damaged node keeps must be at least 0 and below 1");
  }
}

/// Unrolls the recurrence of least_ranks(). Each node that the reader already holds is one helper fewer to
/// cut, so the cheapest history has the unrepaired nodes first and then rounds of r nodes each.
std::vector<CutShape> cheapest_cuts(const TradeoffOptions& options, std::int64_t helpers) {
  std::vector<CutShape> cuts{{0, 0}};
  for (unsigned repaired = 1; repaired <= options.k; ++repaired) {
    const std::int64_t first_round = std::max<std::int64_t>(0, helpers - (options.k - repaired));
    cuts.push_back({repaired, first_round + cuts[repaired - std::min(repaired, options.r)].broadcasts});
  }
  return cuts;
}

/// A cut's capacity is linear in its shape, so only the lower convex hull of the shapes can be least.
std::vector<CutShape> binding_cuts(const std::vector<CutShape>& cuts) {
  const auto slope = [](CutShape from, CutShape to) {
    return Fraction(to.broadcasts - from.broadcasts, to.repaired - from.repaired);
  };
  std::vector<CutShape> hull;
  for (const CutShape cut : cuts) {
    if (cut.broadcasts == 0) hull.clear();
    while (hull.size() >= 2 && slope(hull.end()[-2], hull.back()) >= slope(hull.back(), cut)) hull.pop_back();
    hull.push_back(cut);
  }
  return hull;
}

std::string describe(TradeoffPoint point) {
  return concat("storage ", point.storage.to_string(), " with traffic ", point.traffic.to_string());
}

}  // namespace

Tradeoff::Tradeoff(const TradeoffOptions& options) : options_(options) {
  check_ranges(options);
  for (const auto [repaired, broadcasts] : binding_cuts(cheapest_cuts(options, helpers()))) {
    cuts_.push_back({.per_storage = options.rho * repaired + (options.k - repaired),
                     .per_traffic = Fraction(broadcasts, helpers())});
  }
  for (std::size_t i = 1; i < cuts_.size(); ++i) {
    const Cut& left = cuts_[i - 1];
    const Cut& right = cuts_[i];
    const Fraction ratio = (left.per_storage - right.per_storage) / (right.per_traffic - left.per_traffic);
    const Fraction storage = Fraction(1) / (left.per_storage + left.per_traffic * ratio);
    corners_.push_back({storage, storage * ratio});
  }
}

bool Tradeoff::feasible(TradeoffPoint point) const {
  return point.storage >= minimum_storage().storage && point.traffic >= least_traffic(point.storage);
}

Fraction Tradeoff::least_storage(Fraction traffic) const {
  if (traffic < 0) refuse("traffic cannot be negative");
  if (options_.rho == 0 && traffic <= minimum_bandwidth().traffic) {
    if (traffic == minimum_bandwidth().traffic) return minimum_bandwidth().storage;
    refuse("no storage is enough for traffic ", traffic.to_string(), "; the nearest feasible point is ",
           describe(minimum_bandwidth()));
  }
  const auto has_more_traffic = [&](const TradeoffPoint& corner) { return corner.traffic > traffic; };
  const Cut& cut = cuts_[std::count_if(corners_.begin(), corners_.end(), has_more_traffic)];
  return (Fraction(1) - cut.per_traffic * traffic) / cut.per_storage;
}

Fraction Tradeoff::least_traffic(Fraction storage) const {
  if (storage < minimum_storage().storage) {
    refuse("no traffic is enough for storage ", storage.to_string(), "; the nearest feasible point is ",
           describe(minimum_storage()));
  }
  const auto is_reached = [&](const TradeoffPoint& corner) { return corner.storage <= storage; };
  const Cut& cut = cuts_[std::count_if(corners_.begin(), corners_.end(), is_reached)];
  return std::max(Fraction(0), (Fraction(1) - cut.per_storage * storage) / cut.per_traffic);
}

PacketCounts Tradeoff::smallest_code(TradeoffPoint point) const {
  if (const Fraction needed = least_traffic(point.storage); point.traffic < needed) {
    const Fraction traffic = std::max(point.traffic, options_.rho == 0 ? minimum_bandwidth().traffic : 0);
    const TradeoffPoint more_traffic{point.storage, needed};
    const TradeoffPoint more_storage{std::max(point.storage, least_storage(traffic)), traffic};
    refuse(describe(point), " is below the bound; the nearest feasible point is ", describe(more_traffic),
           more_storage == more_traffic ? "" : concat(", or ", describe(more_storage)));
  }
  const Fraction lose = point.storage * (Fraction(1) - options_.rho);
  const Fraction beta = point.traffic / helpers();
  Fraction file = 1;
  for (const Fraction share : {point.storage, lose, beta}) file = file * (share * file).denominator();
  const auto packets = [&](Fraction share) { return static_cast<std::uint64_t>((share * file).numerator()); };
  return {packets(point.storage), packets(lose), packets(beta), packets(1)};
}

TradeoffPoint Tradeoff::reed_solomon() const { return {Fraction(1, options_.k), Fraction(1) - options_.rho}; }

}  // namespace regrow
