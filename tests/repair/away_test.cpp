// Single repairs while nodes are away. away_histories_test.cpp has long runs of them.

#include "repair/cluster.hpp"
#include "support/helpers.hpp"

namespace regrow::test {
namespace {

using Nodes = std::vector<unsigned>;

// A default (14,10) code whose node 0 holds searched packets, and whose node 1 is lost.
Cluster searched_0_and_lost_1(std::uint64_t seed) {
  Cluster cluster({.n = 14, .k = 10});
  cluster.lose_node(0);
  REQUIRE(cluster.repair({.seed = seed}).methods() == std::vector{Method::search});
  cluster.lose_node(1);
  return cluster;
}

TEST_CASE("a node that is away does not send and the repair is verified against its searched packets") {
  Cluster cluster = searched_0_and_lost_1(0);
  CHECK(plan_repair(cluster.inventory(), {.skip = {0}}).sent_packets(0) > 0);
  const RepairPlan plan = cluster.repair({.away = {0}});
  CHECK(plan.sent_packets(0) == 0);
  CHECK(plan.sent_packets() == 8 + 9 * 3);
  CHECK(plan.assumed_nodes().empty());
  CHECK(plan.notes().empty());
  CHECK(cluster.sound());
}

TEST_CASE("beside an unknown node the default restores the originals and says that it assumed") {
  for (const RepairOptions& options : {RepairOptions{.skip = {0}}, {.away = {0}}}) {
    Cluster cluster = searched_0_and_lost_1(0);
    const Cluster before = cluster;
    cluster.lose_node(0);
    const RepairPlan plan = cluster.repair(options);
    CHECK(plan.assumed_nodes() == Nodes{0});
    CHECK(plan.methods() == std::vector{Method::conventional});
    CHECK(has_note(plan.notes(), "against node 0, of which nothing is known"));
    CHECK(cluster.repair(options).assumed_nodes() == Nodes{0});
    cluster.bring_back(before, {0});
    CHECK(cluster.sound());
  }
}

TEST_CASE("what a node that is away has lost stays lost until it is back") {
  Cluster cluster({.n = 7, .k = 4});
  cluster.lose_node(0);
  cluster.lose(5, {1, 2});
  const RepairPlan plan = cluster.repair({.away = {5, 5}});
  CHECK(plan.receivers() == Nodes{0});
  CHECK(plan.assumed_nodes().empty());
  CHECK(cluster.repair().receivers() == Nodes{5});
  CHECK(cluster.sound());
}

TEST_CASE("a repair that too few nodes are left for names those that are away") {
  for (const CodeOptions& options : {CodeOptions{.n = 6, .k = 4},
                                     {.n = 6, .k = 4, .layout = Layout::dense},
                                     {.n = 6, .k = 4, .depth = 2}}) {
    Cluster cluster(options);
    CHECK(cluster.repair({.away = {0, 1, 2, 3, 4, 5}}).receivers().empty());
    cluster.lose_node(2);
    check_error(ErrorKind::unrecoverable,
                "with nodes 0 and 5 away, the surviving packets have rank 12, and a repair needs 16", [&] {
                  cluster.repair({.away = {5, 0}});
                });
    check_error(ErrorKind::invalid, "no node 6", [&] { cluster.repair({.away = {6}}); });
    CHECK(cluster.repair({.away = {5}}).senders() == Nodes{0, 1, 3, 4});
  }
  Cluster searched({.n = 6, .k = 4});
  searched.lose_node(0);
  searched.repair();
  check_error(ErrorKind::unrecoverable, "with nodes 1, 2 and 3 away", [&] {
    searched.repair({.refresh = true, .away = {1, 2, 3}});
  });
}

TEST_CASE("weak packets are replaced without the nodes that are away and those on such a node stay") {
  // Node 2 holds a copy of node 5's packet, so one of the two is weak.
  Cluster weak({.n = 7, .k = 4});
  weak.copy_packet({2, 1}, Cluster({.n = 7, .k = 4}), {5, 1});
  const unsigned culprit = weak.inventory().weak_packets().at(0).node;
  const unsigned twin = 2 + 5 - culprit;

  Cluster cluster = weak;
  RepairPlan plan = cluster.repair({.away = {twin}});
  CHECK(plan.receivers() == Nodes{culprit});
  CHECK(plan.sent_packets(twin) == 0);
  CHECK(cluster.sound());

  cluster = weak;
  cluster.lose_node(0);
  plan = cluster.repair({.away = {culprit}});
  CHECK(plan.receivers() == Nodes{0});
  CHECK(has_note(plan.notes(), "weak packets stay on node " + std::to_string(culprit)));
  cluster.repair();
  CHECK(cluster.sound());

  // Only k nodes can send, so the repair needs the weak packet, and cannot be verified.
  cluster = weak;
  cluster.lose_node(0);
  plan = cluster.repair({.away = {1, twin}});
  CHECK(plan.receivers() == Nodes{0});
  CHECK(plan.assumed_nodes() == Nodes{1, twin});
  cluster.repair();
  CHECK(cluster.sound());
}

TEST_CASE("a sampled or a wide code is repaired without the nodes that are away") {
  Random random(1);
  for (const bool sampled : {true, false}) {
    Cluster cluster({.n = 30, .k = 20, .packets = 4, .sampled = sampled});
    for (unsigned round = 0; round < 6; ++round) {
      const Nodes order = shuffled(30, random);
      cluster.lose_node(order[0]);
      const RepairPlan plan = cluster.repair({.away = {order[1], order[2]}});
      CHECK(plan.sent_packets(order[1]) + plan.sent_packets(order[2]) == 0);
      CHECK(plan.sent_packets() == (sampled ? 4 + 19 : 4 * 20));
      CHECK(failing_sets(cluster.code(), cluster.vectors(), 30, random) == 0);
    }
  }
}

TEST_CASE("nodes that were away for two repairs return to a sound code") {
  for (const CodeOptions& options : {CodeOptions{.n = 12, .k = 8, .packets = 2},
                                     {.n = 10, .k = 6, .packets = 2, .layout = Layout::dense},
                                     {.n = 9, .k = 5, .packets = 5, .field = 8, .lose = 5, .beta = 1}}) {
    const Cluster fresh(options);
    const std::vector<unsigned> away{options.n - 2, options.n - 1};
    for (unsigned seed = 0; seed < 4; ++seed) {
      INFO("n = ", options.n, ", seed ", seed);
      Cluster cluster = fresh;
      for (const unsigned node : away) cluster.lose_node(node);
      for (const unsigned lost : {0, 3}) {
        cluster.lose_node(lost);
        const RepairPlan plan =
            cluster.repair({.method = Method::search, .skip = {away[1], away[0]}, .seed = seed});
        CHECK(plan.assumed_nodes() == away);
        CHECK(plan.sent_packets() < plan.conventional_packets());
      }
      cluster.bring_back(fresh, away);
      CHECK(cluster.sound());
    }
  }
}

TEST_CASE("a node that cannot hold its originals does not stop the check of one that can") {
  const Cluster fresh({.n = 12, .k = 8, .packets = 2});
  for (unsigned seed = 0; seed < 4; ++seed) {
    // Node 1 has taken over the packets of node 10, which therefore holds others.
    Cluster cluster = fresh;
    for (const unsigned slot : {0, 1}) cluster.copy_packet({1, slot}, fresh, {10, slot});
    for (const unsigned node : {0, 10, 11}) cluster.lose_node(node);
    CHECK(cluster.repair({.method = Method::search, .skip = {10, 11}, .seed = seed}).sent_packets() == 9);
    cluster.bring_back(fresh, {11});
    CHECK(cluster.sound());
  }
}

TEST_CASE("a skipped node that still holds a packet is not taken to be away") {
  Cluster cluster({.n = 6, .k = 4});
  cluster.lose_node(0);
  cluster.lose(5, {0, 1, 2});
  CHECK(cluster.repair({.skip = {5}}).assumed_nodes().empty());
}

}  // namespace
}  // namespace regrow::test
