#include "repair/cluster.hpp"
#include "support/helpers.hpp"

namespace regrow::test {
namespace {

// Loses some packets, and makes others the sum of a few more, so that ranks fall just short or just suffice.
void disturb(const Code& code, std::vector<Vector>& vectors, Random& random) {
  const std::vector<Vector> before = vectors;
  for (unsigned changes = 1 + random.below(2 * code.packets()); changes > 0; --changes) {
    Vector sum(code.source_packets());
    for (unsigned terms = 1 + random.below(code.source_packets()); terms > 0; --terms) {
      const Vector& term = before[random.below(before.size())];
      const Element factor = 1 + random.below(255U);
      for (std::size_t i = 0; i < sum.size(); ++i) sum[i] ^= reference_multiply(8, factor, term[i]);
    }
    vectors[random.below(vectors.size())] = random.below(3) == 0 ? Vector() : sum;
  }
}

TEST_CASE("the planner's checker and the oracle agree on which states keep every rank") {
  Random random(1);
  unsigned sound_states = 0;
  constexpr unsigned trials = 1500;
  for (unsigned trial = 0; trial < trials; ++trial) {
    INFO("trial ", trial);
    const unsigned n = 3 + random.below(5U);
    CodeOptions options{.n = n, .k = 1 + random.below(n - 1), .packets = 1 + random.below(5U), .field = 8};
    if (trial % 2 == 0) {
      options.r = 1 + random.below(n - options.k);
      options.lose = 1 + random.below(options.packets.value());
      options.beta = 1;
    }
    const Cluster fresh(options);
    const Code& code = fresh.code();
    std::vector<Vector> vectors = fresh.vectors();
    disturb(code, vectors, random);

    const Inventory inventory = inventory_of(code, vectors);
    const std::vector<Place> weak = inventory.weak_packets();
    REQUIRE(weak.empty() == keeps_least_ranks(code, vectors));
    sound_states += weak.empty() ? 1 : 0;

    for (const Place& place : weak) vectors[place.node * code.packets() + place.slot].clear();
    REQUIRE(keeps_least_ranks(code, vectors));
    REQUIRE(inventory_of(code, vectors).rank() == inventory.rank());
  }
  CHECK(sound_states > trials / 5);
  CHECK(sound_states < trials * 4 / 5);
}

TEST_CASE("the planner's checker and the oracle agree where a design loss leaves fewer than k whole nodes") {
  Random random(2);
  unsigned only_losses_fail = 0;
  for (unsigned trial = 0; trial < 1000; ++trial) {
    INFO("trial ", trial);
    const unsigned k = 3 + random.below(2U);
    const unsigned packets = 2 + random.below(2U);
    const Cluster fresh({.n = 4,
                         .k = k,
                         .packets = packets,
                         .field = 8,
                         .r = 5 - k + random.below(2U),
                         .lose = 1 + random.below(packets),
                         .beta = 1});
    const Code& code = fresh.code();
    std::vector<Vector> vectors = fresh.vectors();
    disturb(code, vectors, random);
    const bool keeps_ranks = keeps_least_ranks(code, vectors);
    const bool survives = survives_design_losses(code, vectors);
    REQUIRE(inventory_of(code, vectors).weak_packets().empty() == (keeps_ranks && survives));
    only_losses_fail += keeps_ranks && !survives ? 1 : 0;
  }
  CHECK(only_losses_fail > 10);
}

// A repair of the right shape, with coefficients that nothing has checked.
void repair_blindly(const Code& code, std::vector<Vector>& vectors, unsigned damaged, Random& random) {
  const auto mix = [&](std::span<const Vector> sources) {
    Vector sum(code.source_packets());
    for (const Vector& source : sources) {
      const Element factor = 1 + random.below(255U);
      for (std::size_t i = 0; i < sum.size(); ++i) sum[i] ^= reference_multiply(8, factor, source[i]);
    }
    return sum;
  };
  const unsigned packets = code.packets();
  std::vector<Vector> heard;
  for (unsigned node = 0; node < code.n(); ++node) {
    if (node != damaged) heard.push_back(mix(std::span(vectors).subspan(node * packets, packets)));
  }
  const auto slots = shuffled(packets, random);
  for (const unsigned slot : std::span(slots).first(code.n() - code.k())) {
    vectors[damaged * packets + slot] = mix(heard);
  }
}

TEST_CASE("unverified random coefficients often leave some k nodes unable to decode" *
          doctest::test_suite("paper")) {
  Random random(1);
  const Cluster fresh({.n = 9, .k = 6, .layout = Layout::dense});
  unsigned caught = 0;
  for (unsigned trial = 0; trial < 100; ++trial) {
    std::vector<Vector> vectors = fresh.vectors();
    repair_blindly(fresh.code(), vectors, random.below(9U), random);
    const bool sound = keeps_least_ranks(fresh.code(), vectors);
    caught += sound ? 0 : 1;
    CHECK(inventory_of(fresh.code(), vectors).weak_packets().empty() == sound);
  }
  // Each of 56 sets fails about twice in 256, so about 35 draws in 100 do.
  CHECK(caught > 15);
  CHECK(caught < 60);
}

}  // namespace
}  // namespace regrow::test
