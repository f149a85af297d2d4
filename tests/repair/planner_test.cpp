#include <regrow/simulation.hpp>

#include "base/hash.hpp"
#include "repair/cluster.hpp"
#include "support/helpers.hpp"

namespace regrow::test {
namespace {

using Counts = std::vector<unsigned>;
using Methods = std::vector<Method>;

TEST_CASE("a skipped node stays as it is and may help and is repaired later") {
  Cluster cluster({.n = 6, .k = 4});
  cluster.lose(0, {0, 1});
  cluster.lose(5, {3});
  const RepairPlan plan = cluster.repair({.skip = {5}});
  CHECK(plan.receivers() == Counts{0});
  CHECK(plan.sent_packets() == 5);
  CHECK(plan.sent_packets(5) == 1);
  CHECK(cluster.inventory().is_lost(5, 3));
  CHECK(cluster.repair().receivers() == Counts{5});
  CHECK(cluster.sound());
  check_error(ErrorKind::invalid, "no node 6", [&] { cluster.repair({.skip = {6}}); });
}

TEST_CASE("a node from an old backup is found out by its ranks and repaired") {
  Random random(3);
  unsigned found = 0;
  for (const CodeOptions& options :
       {CodeOptions{.n = 9, .k = 6},
        {.n = 8, .k = 4},
        {.n = 6, .k = 4, .packets = 4, .field = 8, .r = 2, .lose = 2, .beta = 1}}) {
    Cluster cluster(options);
    for (unsigned trial = 0; trial < 40; ++trial) {
      const Cluster backup = cluster;
      const unsigned stale = random.below(options.n);
      for (unsigned round = 0; round < 3; ++round) {
        cluster.lose_randomly((stale + round) % options.n, cluster.code().packets() / 2, random);
        cluster.repair({.seed = trial});
      }
      for (unsigned slot = 0; slot < cluster.code().packets(); ++slot)
        cluster.copy_packet({stale, slot}, backup, {stale, slot});
      const bool weak = !cluster.inventory().weak_packets().empty();
      CHECK(weak != cluster.sound());
      CHECK(cluster.repair().receivers().empty() != weak);
      REQUIRE(cluster.sound());
      found += weak ? 1 : 0;
    }
  }
  CHECK(found > 5);
}

TEST_CASE("a node that holds copies of another's packets is weak") {
  Cluster cluster({.n = 7, .k = 4});
  const Cluster fresh = cluster;
  for (const unsigned slot : {1, 4}) cluster.copy_packet({2, slot}, fresh, {5, slot});
  CHECK(cluster.inventory().weak_packets().size() == 2);
  cluster.repair();
  CHECK(cluster.sound());
}

TEST_CASE("a plan depends on its inventory and its seed and on nothing else") {
  Inventory inventory(Code({.n = 14, .k = 10}));
  for (const unsigned node : {1, 6, 12}) inventory.lose(node, node / 2);
  const Bytes plan = plan_repair(inventory, {.seed = 7}).serialize();
  CHECK(hash64(plan) == 17885744195833888800U);
  CHECK(plan_repair(inventory, {.seed = 8}).serialize() != plan);
}

TEST_CASE("wide codes are repaired conventionally and say so") {
  for (const auto& [n, k] : {std::pair{255U, 20U}, {256, 20}, {257, 20}, {40, 30}}) {
    Cluster cluster({.n = n, .k = k, .packets = 3});
    cluster.lose_node(n - 1);
    cluster.lose(0, {1});
    const RepairPlan plan = cluster.repair();
    CHECK(plan.sent_packets() == 3 * k);
    CHECK(plan.failure_probability() == 0);
    REQUIRE(plan.notes().size() == 1);
    CHECK(plan.notes().front().find("too many sets") != std::string::npos);
    CHECK(cluster.pristine());
  }
}

TEST_CASE("a plan blames the losses to check where the sets of nodes are few") {
  const Code code({.n = 7, .k = 5, .packets = 8, .r = 3, .lose = 2, .beta = 1});
  const Simulation result = simulate(code, {.rounds = 1});
  CHECK(result.sent_packets > result.bound_packets);
  CHECK(has_note(result.notes, "losses"));
  CHECK_FALSE(has_note(result.notes, "too many sets"));
}

TEST_CASE("a sampled code is searched and states the probability") {
  Random random(4);
  Cluster cluster({.n = 30, .k = 20, .packets = 4, .sampled = true});
  for (unsigned round = 0; round < 4; ++round) {
    cluster.lose_node(round);
    const RepairPlan plan = cluster.repair({.seed = round});
    CHECK(plan.methods() == Methods{Method::search});
    CHECK(plan.sent_packets() == 4 + 19);
    CHECK(plan.failure_probability() == doctest::Approx(8.0 / 0xffffffff).scale(0));
    std::vector<unsigned> nodes = shuffled(30, random);
    std::erase(nodes, round);
    nodes.resize(19);
    nodes.push_back(round);
    CHECK(cluster.decodes_from(nodes));
  }
}

TEST_CASE("the notes say that a repair was conventional only if it was") {
  Inventory inventory(Code({.n = 13, .k = 7, .field = 8}));
  for (const unsigned node : {0, 1, 2}) {
    inventory.lose_node(node);
    plan_repair(inventory).apply(inventory);
  }
  inventory.lose_node(0);
  inventory.lose_node(3);
  const RepairPlan plan = plan_repair(inventory);
  REQUIRE(plan.methods() == std::vector{Method::search});
  REQUIRE(plan.notes().size() == 1);
  CHECK(plan.notes().front().starts_with("searched for new packets"));
}

TEST_CASE("a sampled code says when too few nodes are whole for a search") {
  Inventory inventory(Code({.n = 30, .k = 20, .packets = 2, .layout = Layout::dense, .sampled = true}));
  for (unsigned node = 0; node < 12; ++node) inventory.lose(node, 0);
  CHECK(plan_repair(inventory).notes().at(0).ends_with("needs k whole nodes"));
}

}  // namespace
}  // namespace regrow::test
