// The random search: what it sends for any loss, and that every k nodes then decode.

#include "repair/search/random_search.hpp"

#include "repair/cluster.hpp"
#include "repair/least_traffic_oracle.hpp"
#include "support/helpers.hpp"

namespace regrow::test {
namespace {

using Counts = std::vector<unsigned>;

Counts damage(Cluster& cluster, unsigned nodes, unsigned most_each, Random& random) {
  Counts lost(cluster.code().n());
  const auto order = shuffled(cluster.code().n(), random);
  for (const unsigned node : std::span(order).first(nodes)) {
    lost[node] = 1 + random.below(most_each);
    cluster.lose_randomly(node, lost[node], random);
  }
  return lost;
}

CodeOptions random_small_code(Random& random) {
  const unsigned n = 3 + random.below(5U);
  return {.n = n,
          .k = 1 + random.below(n - 1),
          .packets = 1 + random.below(5U),
          .field = random.below(2) == 0 ? 8 : 16,
          .layout = random.below(2) == 0 ? Layout::dense : Layout::interleaved};
}

TEST_CASE("Example 3: two nodes that each lose half are repaired with half the file" *
          doctest::test_suite("paper")) {
  for (const unsigned packets : {2, 4}) {
    Cluster cluster({.n = 4, .k = 2, .packets = packets, .r = 2});
    Random random(packets);
    cluster.lose_randomly(0, packets / 2, random);
    cluster.lose_randomly(3, packets / 2, random);
    CHECK(2 * cluster.repair().sent_packets() == cluster.code().source_packets());
    CHECK(cluster.sound());
    CHECK(cluster.decodes_from({0, 3}));
  }
}

void check_uneven_losses(unsigned codes) {
  Random random(codes);
  unsigned helped_by_damaged = 0;
  for (unsigned trial = 0; trial < codes; ++trial) {
    Cluster cluster(random_small_code(random));
    const Code code = cluster.code();
    for (unsigned round = 0; round < 4; ++round) {
      INFO("trial ", trial, ", round ", round);
      const Counts lost = damage(cluster, 1 + random.below(code.n() - code.k()), code.packets(), random);
      const RepairPlan plan = cluster.repair({.seed = trial});
      CHECK(plan.sent_packets() == BruteForce(code, lost).least_traffic());
      REQUIRE(cluster.sound());
      helped_by_damaged += std::ranges::any_of(plan.senders(), [&](unsigned node) { return lost[node] > 0; });
    }
  }
  CHECK(helped_by_damaged > 0);
}

TEST_CASE("the random search repairs uneven losses at the least traffic that brute force finds" *
          doctest::test_suite("paper")) {
  check_uneven_losses(60);
}
TEST_CASE("many uneven losses cost what brute force finds" * doctest::test_suite("long")) {
  check_uneven_losses(1000);
}

TEST_CASE("any loss is repaired while the survivors have full rank for no more than conventional repair") {
  Random random(1);
  unsigned refused = 0;
  for (unsigned trial = 0; trial < 300; ++trial) {
    CodeOptions options = random_small_code(random);
    if (trial % 2 == 0) {
      options.layout = Layout::dense;
      options.r = 1 + random.below(2U);
      options.beta = 1;
    }
    Cluster cluster(options);
    const Code code = cluster.code();
    for (unsigned round = 0; round < 4; ++round) {
      INFO("trial ", trial, ", round ", round);
      const unsigned most_each = 1 + random.below(code.packets());
      damage(cluster, 1 + random.below(code.n()), most_each, random);
      const auto vectors = cluster.vectors();
      const unsigned rank = RankOracle(code.field().width(), vectors).rank(std::vector(vectors.size(), true));
      REQUIRE(cluster.inventory().rank() == rank);
      if (rank < code.source_packets()) {
        check_error(ErrorKind::unrecoverable, "rank " + std::to_string(rank), [&] { cluster.repair(); });
        ++refused;
        break;
      }
      const RepairOptions repair{.skip = round == 1 ? Counts{random.below(code.n())} : Counts{},
                                 .seed = trial};
      const RepairPlan plan = cluster.repair(repair);
      CHECK(plan.sent_packets() <= plan.conventional_packets());
      REQUIRE(cluster.sound());
      CHECK(cluster.repair(repair).receivers().empty());
    }
  }
  CHECK(refused > 20);
  CHECK(refused < 280);
}

TEST_CASE("off minimum storage: a loss smaller than the design's sends no more than the design's") {
  Random random(2);
  for (const CodeOptions& options : {CodeOptions{.n = 8, .k = 5, .packets = 10, .r = 2, .lose = 5, .beta = 2},
                                     {.n = 5, .k = 4, .packets = 4, .r = 2, .lose = 2, .beta = 1},
                                     {.n = 6, .k = 4, .packets = 2, .r = 2, .lose = 2, .beta = 1}}) {
    Cluster cluster(options);
    for (unsigned round = 0; round < 15; ++round) {
      damage(cluster, 1 + random.below(2U), options.lose.value(), random);
      CHECK(cluster.repair({.seed = round}).sent_packets() <= (options.n - 2) * options.beta.value());
      REQUIRE(cluster.sound());
    }
  }
}

TEST_CASE("a search from a whole basis keeps every rank") {
  Random random(5);
  for (unsigned trial = 0; trial < 20; ++trial) {
    Cluster cluster({.n = 9, .k = 5, .packets = 2, .layout = Layout::dense});
    damage(cluster, 8, 1, random);
    Inventory inventory = cluster.inventory();
    Work allowance = 1'000'000'000;
    const Recipe recipe = search_from_basis(Block(inventory, {0, 1}), trial, allowance).value();
    CHECK(recipe.sent_packets() == 10);
    apply_recipe(recipe, inventory);
    std::vector<Vector> vectors;
    for (unsigned packet = 0; packet < 18; ++packet) {
      const auto coefficients = inventory.coefficients(packet / 2, packet % 2);
      REQUIRE_FALSE(coefficients.empty());
      vectors.emplace_back(coefficients.begin(), coefficients.end());
    }
    CHECK(keeps_least_ranks(cluster.code(), vectors));
  }
}

TEST_CASE("a loss that counts alone underrate gets the packets that it needs") {
  // Nodes 0 and 1 can each get stripe 0 only from nodes 2 and 3, which counts do not show.
  Cluster cluster({.n = 4, .k = 2, .layout = Layout::interleaved});
  cluster.lose(0, {0});
  cluster.lose(1, {0});
  cluster.lose(2, {1, 3});
  CHECK(BruteForce(cluster.code(), {1, 1, 2, 0}).least_traffic() == 4);
  const RepairPlan plan = cluster.repair();
  CHECK(plan.sent_packets() == 5);
  CHECK(plan.conventional_packets() == 6);
  CHECK(cluster.sound());
}

TEST_CASE("one unit of a fresh n=14 k=10 code costs 3.25 packets a packet and is read from its own stripes") {
  Cluster cluster({.n = 14, .k = 10, .units = 4});
  const Counts unit{8, 9, 10, 11};
  cluster.lose(3, unit);
  const RepairPlan plan = cluster.repair();
  CHECK(plan.sent_packets() == 13);
  CHECK(plan.conventional_packets() == 40);
  for (const unsigned node : plan.senders())
    CHECK(std::ranges::includes(unit, plan.slots_read_to_send(node)));
  CHECK(cluster.sound());
}

TEST_CASE("a whole node is repaired in blocks of n - k stripes") {
  Cluster cluster({.n = 9, .k = 6, .units = 4});
  cluster.lose_node(7);
  CHECK(cluster.repair().sent_packets() == 32);
  for (unsigned slot = 0; slot < 12; ++slot) {
    const auto coefficients = cluster.inventory().coefficients(7, slot);
    for (unsigned source = 0; source < 72; ++source) {
      CHECK((coefficients[source] == 0 || source % 12 / 3 == slot / 3));
    }
  }
  cluster.lose(2, {3, 4, 5});
  const RepairPlan plan = cluster.repair();
  for (const unsigned node : plan.senders()) {
    CHECK(std::ranges::includes(Counts{3, 4, 5}, plan.slots_read_to_send(node)));
  }
  CHECK(cluster.sound());
}

TEST_CASE("over 200000 sets of nodes are verified in full" * doctest::test_suite("long")) {
  // Each repaired node is in 237,336 sets.
  Cluster cluster({.n = 34, .k = 29, .packets = 5});
  cluster.lose_node(3);
  const RepairPlan plan = cluster.repair();
  CHECK(plan.sent_packets() == 33);
  CHECK(plan.failure_probability() == 0);
  cluster.lose_node(30);
  CHECK(cluster.repair().sent_packets() == 33);
  CHECK(cluster.inventory().weak_packets().empty());
}

}  // namespace
}  // namespace regrow::test
