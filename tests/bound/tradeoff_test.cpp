#include <fstream>
#include <regrow/tradeoff.hpp>
#include <sstream>

#include "base/fail.hpp"
#include "bound/cut_set.hpp"
#include "support/helpers.hpp"

namespace regrow::test {
namespace {

/// Whether the integer recurrence, which shares no code with the polygon, admits the point.
bool recurrence_admits(const TradeoffOptions& options, TradeoffPoint point) {
  const Fraction lose = point.storage * (Fraction(1) - options.rho);
  const Fraction beta = point.traffic / options.helpers.value_or(options.n - options.r);
  Fraction file = 1;
  for (const Fraction share : {point.storage, lose, beta}) file = file * (share * file).denominator();
  REQUIRE(file * std::max({point.storage, beta}) < UINT32_MAX);
  const auto count = [&](Fraction share) { return static_cast<unsigned>((share * file).numerator()); };
  const RepairRound round{options.n,   options.k,   options.r,      count(point.storage),
                          count(lose), count(beta), options.helpers};
  return least_ranks(round).back() >= static_cast<std::uint64_t>(file.numerator());
}

void check_on_curve(const Tradeoff& curve, TradeoffPoint point) {
  CHECK(curve.least_traffic(point.storage) == point.traffic);
  CHECK(curve.least_storage(point.traffic) == point.storage);
  CHECK(curve.feasible(point));
  CHECK(recurrence_admits(curve.options(), point));
  const Fraction a_little_less(499, 500);
  for (const TradeoffPoint below : {TradeoffPoint{point.storage * a_little_less, point.traffic},
                                    TradeoffPoint{point.storage, point.traffic * a_little_less}}) {
    if (below == point) continue;
    CHECK(!curve.feasible(below));
    CHECK(!recurrence_admits(curve.options(), below));
  }
}

void check_polygon(const TradeoffOptions& options) {
  INFO("n ", options.n, ", k ", options.k, ", r ", options.r, ", rho ", options.rho.to_string());
  const Tradeoff curve(options);
  std::vector<TradeoffPoint> points = curve.corners();
  if (options.rho > 0) points.push_back({Fraction(1) / (options.rho * options.k), 0});
  check_on_curve(curve, points.front());
  for (std::size_t i = 1; i < points.size(); ++i) {
    const auto [left, right] = std::pair(points[i - 1], points[i]);
    CHECK((left.storage < right.storage && left.traffic > right.traffic));
    check_on_curve(curve, right);
    check_on_curve(curve, {(left.storage + right.storage) / 2, (left.traffic + right.traffic) / 2});
  }
  // More of one resource does not carry the curve past either end.
  const Fraction a_little_less(499, 500);
  CHECK(!recurrence_admits(options, {points.front().storage * a_little_less, 50}));
  if (options.rho == 0) CHECK(!recurrence_admits(options, {50, points.back().traffic * a_little_less}));
}

TEST_CASE("the corners are those of the data file") {
  std::ifstream file(REGROW_TEST_DATA "/tradeoff.csv");
  std::string header;
  REQUIRE(std::getline(file, header).good());
  std::string expected;
  std::string computed;
  std::string last_curve;
  for (std::string line; std::getline(file, line);) {
    expected += line + "\n";
    std::istringstream fields(line);
    TradeoffOptions options;
    std::int64_t kept = 0;
    std::int64_t whole = 1;
    char separator = 0;
    fields >> options.n >> separator >> options.k >> separator >> options.r >> separator >> kept >> separator;
    if (separator == '/') fields >> whole;
    options.rho = {kept, whole};

    const std::string name = concat(options.n, ",", options.k, ",", options.r, ",", options.rho.to_string());
    if (name == last_curve) continue;
    last_curve = name;
    const Tradeoff curve(options);
    for (const TradeoffPoint& corner : curve.corners()) {
      const PacketCounts code = curve.smallest_code(corner);
      computed += concat(name, ",", corner.storage.to_string(), ",", corner.traffic.to_string(), ",",
                         code.packets, ",", code.lose, ",", code.beta, ",", code.source_packets, "\n");
    }
  }
  CHECK(!expected.empty());
  CHECK(computed == expected);
}

TEST_CASE("the polygon is the edge of what the recurrence admits for every shape up to 12 nodes") {
  for (unsigned n = 2; n <= 12; ++n) {
    for (unsigned k = 1; k <= n; ++k) {
      for (unsigned r = 1; r < n; ++r) {
        for (const Fraction rho : {Fraction(0), Fraction(1, 2), Fraction(2, 3)})
          check_polygon({n, k, r, rho});
      }
    }
  }
}

TEST_CASE("with one whole node lost: the ends are the classical MSR and MBR points") {
  for (const auto& [n, k] : {std::pair{14U, 10U}, {256U, 200U}, {65536U, 60000U}}) {
    const Tradeoff curve({.n = n, .k = k});
    const std::int64_t helpers = n - 1;
    const Fraction both(2 * helpers, k * (2 * helpers - k + 1));
    CHECK(curve.corners().size() == k);
    CHECK(curve.minimum_storage() == TradeoffPoint{{1, k}, {helpers, k * (helpers - k + 1)}});
    CHECK(curve.minimum_bandwidth() == TradeoffPoint{both, both});
  }
}

TEST_CASE("the curve for d helpers is that of d + r nodes and the edge of what the recurrence admits") {
  for (unsigned k = 1; k <= 9; ++k) {
    for (unsigned r = 1; r <= 3; ++r) {
      for (unsigned helpers = 1; helpers + r <= 9; ++helpers) {
        const TradeoffOptions options{9, k, r, Fraction(helpers % 3, 3), helpers};
        check_polygon(options);
        if (helpers + r >= k)
          CHECK(Tradeoff(options).corners() == Tradeoff({helpers + r, k, r, options.rho}).corners());
      }
    }
  }
}

TEST_CASE("points off the corners of the curve have codes") {
  const Tradeoff curve({4, 2, 1, {1, 2}});
  CHECK(curve.smallest_code({{2, 3}, {1, 5}}) == PacketCounts{10, 5, 1, 15});
  CHECK(curve.smallest_code({1, 0}) == PacketCounts{2, 1, 0, 2});
  CHECK(curve.least_traffic(7) == 0);
  CHECK(curve.least_storage(7) == Fraction(1, 2));
  CHECK(curve.reed_solomon() == TradeoffPoint{{1, 2}, {1, 2}});
}

TEST_CASE("an infeasible point is refused with the nearest feasible one") {
  const Tradeoff example_1({4, 3, 2, {1, 2}});
  check_error(ErrorKind::invalid, "nearest feasible point is storage 2/5 with traffic 2/5", [&] {
    example_1.smallest_code({{1, 3}, 1});
  });
  check_error(ErrorKind::invalid, "is storage 1/2 with traffic 3/8, or storage 6/11 with traffic 3/11", [] {
    Tradeoff({4, 2, 1, {1, 2}}).smallest_code({{1, 2}, {3, 11}});
  });
  check_error(ErrorKind::invalid, "nearest feasible point is storage 3/5 with traffic 3/5", [] {
    Tradeoff({.n = 4, .k = 2}).least_storage({1, 2});
  });
  check_error(ErrorKind::invalid, "negative", [&] { example_1.least_storage(-1); });
}

TEST_CASE("parameters out of range are refused") {
  const auto refused = [](const char* cause, const TradeoffOptions& options) {
    check_error(ErrorKind::invalid, cause, [&] { return Tradeoff(options); });
  };
  refused("n is 1", {1, 1});
  refused("n is 65537", {65537, 1});
  refused("k is 0", {4, 0});
  refused("k is 5", {4, 5});
  refused("r is 0", {4, 2, 0});
  refused("r is 4", {4, 2, 4});
  refused("helpers is 0", {4, 2, 1, 0, 0});
  refused("helpers is 3; it must be from 1 to n - r = 2", {4, 2, 2, 0, 3});
  refused("rho is 1", {4, 2, 1, 1});
  refused("rho is -1/2", {4, 2, 1, {-1, 2}});
  refused("overflows", {14, 10, 1, {INT64_MAX / 3, INT64_MAX}});
}

}  // namespace
}  // namespace regrow::test
