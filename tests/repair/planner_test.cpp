#include <bit>

#include "base/hash.hpp"
#include "repair/cluster.hpp"
#include "repair/planner.hpp"
#include "repair/search/random_search.hpp"
#include "support/helpers.hpp"

namespace regrow::test {
namespace {

using Counts = std::vector<unsigned>;
using Methods = std::vector<Method>;

// Tries every vector of shares against every set of k nodes.
class BruteForce {
 public:
  BruteForce(const Code& code, Counts lost)
      : k_(code.k()), packets_(code.packets()), lost_(std::move(lost)), best_(code.source_packets()) {
    extend(0);
  }
  unsigned least_traffic() const { return best_; }

 private:
  void extend(unsigned sent) {
    if (shares_.size() == lost_.size()) {
      if (crosses_every_cut()) best_ = sent;
      return;
    }
    for (unsigned share = 0; share + lost_[shares_.size()] <= packets_ && sent + share < best_; ++share) {
      shares_.push_back(share);
      extend(sent + share);
      shares_.pop_back();
    }
  }

  bool crosses_every_cut() const {
    for (unsigned set = 0; set < 1U << lost_.size(); ++set) {
      if (static_cast<unsigned>(std::popcount(set)) != k_) continue;
      unsigned needed = 0;
      unsigned heard = 0;
      for (std::size_t node = 0; node < lost_.size(); ++node) {
        const bool inside = (set >> node & 1) != 0;
        (inside ? needed : heard) += inside ? lost_[node] : shares_[node];
      }
      if (heard < needed) return false;
    }
    return true;
  }

  unsigned k_;
  unsigned packets_;
  Counts lost_;
  Counts shares_;
  unsigned best_;
};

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

TEST_CASE("uneven losses cost what brute force finds") { check_uneven_losses(60); }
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

}  // namespace regrow::test
