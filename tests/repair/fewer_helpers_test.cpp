// Searched codes that are designed for d helpers, where more nodes than that survive.

#include <regrow/simulation.hpp>

#include "repair/cluster.hpp"
#include "repair/design_losses.hpp"
#include "support/helpers.hpp"

namespace regrow::test {
namespace {

struct Designed {
  CodeOptions options;
  unsigned traffic;  // helpers * beta
};

std::vector<Designed> codes_for_fewer_helpers() {
  return {// At minimum storage, with beta = r * lose / (helpers + r - k).
          {{.n = 8, .k = 4, .packets = 3, .lose = 3, .helpers = 6}, 6},
          {{.n = 9, .k = 5, .packets = 4, .layout = Layout::dense, .lose = 2, .helpers = 6}, 6},
          {{.n = 9, .k = 4, .packets = 3, .r = 2, .lose = 3, .helpers = 5}, 10},
          {{.n = 7, .k = 2, .helpers = 4}, 4},
          // At minimum bandwidth, between the two, and for partial losses.
          {{.n = 8, .k = 4, .packets = 5, .lose = 5, .beta = 1, .helpers = 5}, 5},
          {{.n = 8, .k = 4, .packets = 5, .lose = 5, .beta = 1, .helpers = 6}, 6},
          {{.n = 7, .k = 3, .packets = 6, .lose = 3, .beta = 1, .helpers = 4}, 4},
          {{.n = 9, .k = 4, .packets = 4, .r = 2, .lose = 2, .beta = 1, .helpers = 4}, 4}};
}

void check_simulations(std::uint64_t rounds) {
  for (const Designed& designed : codes_for_fewer_helpers()) {
    for (const LossPattern pattern : {LossPattern::random, LossPattern::same, LossPattern::kept}) {
      const Code code(designed.options);
      INFO("n = ", code.n(), ", M = ", code.source_packets(), ", pattern ", static_cast<int>(pattern));
      const Simulation result = simulate(code, {.rounds = rounds, .pattern = pattern});
      CHECK(result.failures == 0);
      CHECK(result.bound_packets == rounds * designed.traffic);
      CHECK(result.sent_packets >= result.bound_packets);
      CHECK(1000 * result.sent_packets <= 1001 * result.bound_packets);
    }
  }
}

TEST_CASE("codes for fewer helpers hold their bound with the helpers drawn anew in each round") {
  check_simulations(20);
}

TEST_CASE("codes for fewer helpers hold their bound for 500 rounds with the helpers drawn anew" *
          doctest::test_suite("long")) {
  check_simulations(500);
}

TEST_CASE("a code for fewer helpers keeps every rank and sends no more when all nodes can help") {
  for (const Designed& designed : codes_for_fewer_helpers()) {
    Cluster cluster(designed.options);
    const Code code = cluster.code();
    DesignLosses losses(code, LossPattern::same, 1);
    std::vector<bool> was_away(code.n());
    for (unsigned round = 0; round < 40; ++round) {
      INFO("n = ", code.n(), ", M = ", code.source_packets(), ", round ", round);
      for (const Place& place : losses.next()) cluster.lose(place.node, {place.slot});
      const std::vector<unsigned> away = losses.draw_away();
      REQUIRE(away.size() == code.n() - code.options().r - code.helpers());
      for (const unsigned node : away) was_away[node] = true;
      if (round % 3 == 2) {
        CHECK(cluster.repair().sent_packets() <= designed.traffic);
      } else {
        CHECK(cluster.repair({.away = away}).sent_packets() == designed.traffic);
      }
      REQUIRE(cluster.sound());
    }
    CHECK(std::ranges::count(was_away, false) == code.options().r);
  }
}

}  // namespace
}  // namespace regrow::test
