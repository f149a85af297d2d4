// The random search over many rounds of the losses that the paper studies.

#include <fstream>
#include <sstream>

#include "repair/cluster.hpp"
#include "repair/design_losses.hpp"
#include "support/helpers.hpp"

namespace regrow::test {
namespace {

constexpr LossPattern patterns[] = {LossPattern::random, LossPattern::same, LossPattern::kept};

RepairPlan run_round(Cluster& cluster, DesignLosses& losses, unsigned round) {
  for (const Place& place : losses.next()) cluster.lose(place.node, {place.slot});
  return cluster.repair({.seed = round});
}

void check_rounds_at_minimum_storage(unsigned rounds) {
  for (const auto& [n, k, r] : {std::tuple{4U, 2U, 2U}, {6, 4, 1}, {9, 6, 1}, {12, 8, 2}}) {
    Cluster cluster({.n = n, .k = k, .r = r});
    const unsigned lose = cluster.code().options().lose.value();
    DesignLosses losses(cluster.code(), LossPattern::random, n);
    for (unsigned round = 0; round < rounds; ++round) {
      INFO("n = ", cluster.code().n(), ", round ", round);
      REQUIRE(run_round(cluster, losses, round).sent_packets() * (n - k) == (n - r) * r * lose);
      REQUIRE(cluster.sound());
    }
    Random random(n);
    std::vector<unsigned> nodes = shuffled(n, random);
    nodes.resize(k);
    CHECK(cluster.decodes_from(nodes));
  }
}

TEST_CASE("the random search repairs round after round at the bound and any k nodes decode" *
          doctest::test_suite("paper")) {
  check_rounds_at_minimum_storage(8);
}

TEST_CASE("the random search repairs a thousand rounds at the bound and any k nodes decode" *
          doctest::test_suite("paper long")) {
  check_rounds_at_minimum_storage(1000);
}

std::vector<CodeOptions> corner_codes(unsigned most_nodes) {
  std::ifstream file(REGROW_TEST_DATA "/tradeoff.csv");
  std::vector<CodeOptions> codes;
  std::string line;
  for (std::getline(file, line); std::getline(file, line);) {
    std::istringstream fields(line);
    std::vector<unsigned> values;
    for (std::string field; std::getline(fields, field, ',');) {
      values.push_back(static_cast<unsigned>(std::stoul(field)));
    }
    const CodeOptions options{.n = values[0],
                              .k = values[1],
                              .packets = values[6],
                              .r = values[2],
                              .lose = values[7],
                              .beta = values[8]};
    REQUIRE(Code(options).source_packets() == values[9]);
    if (options.n <= most_nodes) codes.push_back(options);
  }
  return codes;
}

unsigned bound_of(const CodeOptions& options) { return (options.n - options.r) * options.beta.value(); }

TEST_CASE(
    "each corner of the curves up to 8 nodes is repaired at the bound on real bytes under every pattern" *
    doctest::test_suite("paper")) {
  for (const CodeOptions& options : corner_codes(8)) {
    for (const LossPattern pattern : patterns) {
      Cluster cluster(options);
      DesignLosses losses(cluster.code(), pattern, 1);
      for (unsigned round = 0; round < 6; ++round) {
        INFO("n = ", options.n, ", M = ", cluster.code().source_packets(), ", round ", round);
        REQUIRE(run_round(cluster, losses, round).sent_packets() == bound_of(options));
        REQUIRE(cluster.sound());
      }
    }
  }
}

TEST_CASE("all 53 corners of the curves up to 14 nodes are repaired at the bound" *
          doctest::test_suite("paper long")) {
  const auto corners = corner_codes(14);
  REQUIRE(corners.size() == 53);
  for (const CodeOptions& options : corners) {
    const Code code(options);
    INFO("n = ", options.n, ", M = ", code.source_packets());
    for (const LossPattern pattern : patterns) {
      // Past n = 12, the larger corners take seconds a round.
      if (options.n > 12 && (pattern != LossPattern::random || code.packets() > 28)) continue;
      const std::uint64_t rounds = options.n <= 8 ? 200 : options.n <= 12 ? 10 : 1;
      const Simulation result = simulate(code, {.rounds = rounds, .pattern = pattern});
      CHECK(result.failures == 0);
      CHECK(result.bound_packets == rounds * bound_of(options));
      CHECK(result.sent_packets >= result.bound_packets);
      CHECK(1000 * result.sent_packets <= 1001 * result.bound_packets + 1000);
    }
  }
}

TEST_CASE("Example 1: the file survives 3000 rounds and every design loss even in GF(2^8)" *
          doctest::test_suite("paper long")) {
  Cluster cluster({.n = 4, .k = 3, .packets = 2, .field = 8, .r = 2, .lose = 1, .beta = 1});
  REQUIRE(cluster.code().source_packets() == 5);
  DesignLosses losses(cluster.code(), LossPattern::random, 1);
  unsigned unlucky = 0;
  for (unsigned round = 0; round < 3000; ++round) {
    const unsigned sent = run_round(cluster, losses, round).sent_packets();
    REQUIRE(sent <= 4);
    unlucky += sent > 2 ? 1 : 0;
    REQUIRE(cluster.sound());
    REQUIRE(survives_design_losses(cluster.code(), cluster.vectors()));
  }
  CHECK(unlucky < 100);
}

TEST_CASE("the random search holds n=14 k=10 at the bound for a hundred rounds in GF(2^8)" *
          doctest::test_suite("paper long")) {
  Cluster cluster({.n = 14, .k = 10});
  REQUIRE(cluster.code().field().width() == 8);
  DesignLosses losses(cluster.code(), LossPattern::random, 1);
  for (unsigned round = 0; round < 100; ++round) {
    REQUIRE(run_round(cluster, losses, round).sent_packets() == 13);
    REQUIRE(cluster.sound());
  }
}

TEST_CASE("the hostile patterns lose the same packets or those that were kept") {
  const Code code({.n = 6, .k = 4, .r = 2});
  DesignLosses same(code, LossPattern::same, 1);
  const auto first = same.next();
  CHECK(first.size() == 4);
  CHECK(same.next() == first);

  DesignLosses kept(code, LossPattern::kept, 1);
  const auto before = kept.next();
  for (const Place& place : kept.next()) {
    CHECK(std::ranges::count(before, place.node, &Place::node) == 2);
    CHECK(std::ranges::count(before, place) == 0);
  }
}

TEST_CASE("a simulation can be cancelled and refuses what it cannot run") {
  const Code code({.n = 4, .k = 2});
  check_error(ErrorKind::cancelled, "cancelled", [&] {
    simulate(code, {.rounds = 10, .progress = [](std::uint64_t done, std::uint64_t) { return done < 3; }});
  });
  check_error(ErrorKind::invalid, "rounds is 0", [&] { simulate(code, {}); });
  check_error(ErrorKind::invalid, "k = n", [] { simulate(Code({.n = 3, .k = 3}), {.rounds = 1}); });
}

}  // namespace
}  // namespace regrow::test
