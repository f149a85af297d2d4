// Holds the curve against the paper's closed forms and examples. The file's size M is 1 throughout.
#include <regrow/tradeoff.hpp>

#include "support/helpers.hpp"

namespace regrow::test {
namespace {

// Every shape of up to 12 nodes in which r divides k and k nodes stay whole, as Theorem 1 needs.
std::vector<TradeoffOptions> shapes_of_theorem_1() {
  std::vector<TradeoffOptions> shapes;
  for (unsigned n = 2; n <= 12; ++n) {
    for (unsigned r = 1; r < n; ++r) {
      for (unsigned k = r; k + r <= n; k += r) {
        for (const Fraction rho : {Fraction(0), Fraction(1, 4), Fraction(2, 3)})
          shapes.push_back({n, k, r, rho});
      }
    }
  }
  return shapes;
}

// Corner i of Theorem 1, where the traffic is f(i). Its g is divided by `divisor`, so 1 gives what is
// printed.
TradeoffPoint corner_of_theorem_1(const TradeoffOptions& shape, std::int64_t i, std::int64_t divisor) {
  const Fraction n = shape.n;
  const Fraction k = shape.k;
  const Fraction r = shape.r;
  const Fraction lost = Fraction(1) - shape.rho;
  const Fraction f = lost * 2 * (n - r) / ((k * 2 - r * (i + 1) * lost) * i + k * 2 / r * (n - k));
  const Fraction g = (n * 2 - k * 2 - r + r * i) * r * i / ((n - r) * 2 * divisor);
  return {(Fraction(1) - g * f) / (k - r * i * lost), f};
}

TEST_SUITE("paper") {
  TEST_CASE("Theorem 1 gives every corner of the curve once its g is divided by r") {
    for (const TradeoffOptions& shape : shapes_of_theorem_1()) {
      INFO("n ", shape.n, ", k ", shape.k, ", r ", shape.r, ", rho ", shape.rho.to_string());
      std::vector<TradeoffPoint> corners;
      for (unsigned i = 0; i < shape.k / shape.r; ++i)
        corners.push_back(corner_of_theorem_1(shape, i, shape.r));
      CHECK(Tradeoff(shape).corners() == corners);
    }
  }

  TEST_CASE("Theorem 1 as printed stores less than k nodes need to hold the file") {
    const TradeoffOptions shape{6, 4, 2, 0};
    CHECK(corner_of_theorem_1(shape, 1, 1) == TradeoffPoint{{1, 6}, {2, 3}});
    CHECK(Tradeoff(shape).least_storage({2, 3}) == Fraction(1, 3));
  }

  TEST_CASE("Corollaries 1 and 2 give the traffic at minimum storage and at minimum bandwidth") {
    for (const TradeoffOptions& shape : shapes_of_theorem_1()) {
      const Tradeoff curve(shape);
      const auto& [n, k, r, rho, helpers] = shape;
      const Fraction lost = Fraction(1) - rho;
      const Fraction sent = lost * r * (n - r) / k;
      CHECK(curve.minimum_storage() == TradeoffPoint{{1, k}, sent / (n - k)});
      CHECK(curve.minimum_bandwidth().traffic == sent * 2 / (Fraction(2 * n) - lost * k - (rho + 1) * r));
    }
  }

  TEST_CASE("Example 1 stores 2/5 of the file on a node and sends 2/5") {
    CHECK(Tradeoff({4, 3, 2, {1, 2}}).minimum_storage() == TradeoffPoint{{2, 5}, {2, 5}});
  }

  TEST_CASE("Example 2 stores 1/2 of the file on a node and sends 3/8") {
    CHECK(Tradeoff({4, 2, 1, {1, 2}}).minimum_storage() == TradeoffPoint{{1, 2}, {3, 8}});
  }

  TEST_CASE("Example 3 stores 1/2 of the file on a node and sends 1/2") {
    CHECK(Tradeoff({4, 2, 2, {1, 2}}).minimum_storage() == TradeoffPoint{{1, 2}, {1, 2}});
  }
}

}  // namespace
}  // namespace regrow::test
