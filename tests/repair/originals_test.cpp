// The repairs that give back the very bytes: the layered layout, Method::exact and refresh.

#include <regrow/repair.hpp>

#include "repair/cluster.hpp"
#include "support/helpers.hpp"

namespace regrow::test {
namespace {

CodeOptions in_layers(unsigned n, unsigned k, unsigned units = 1) {
  return {.n = n, .k = k, .units = units, .layout = Layout::layered};
}

unsigned packets_read_by(const RepairPlan& plan) {
  std::size_t read = 0;
  for (const unsigned node : plan.senders()) read += plan.slots_read_to_send(node).size();
  return static_cast<unsigned>(read);
}

// k + (m - 1) * the size of the node's group.
unsigned layer_traffic(unsigned n, unsigned k, unsigned node) {
  const unsigned groups = n - k + 1;
  const unsigned large = n / groups + 1;
  return k + (n - k - 1) * (node < n % groups * large ? large : large - 1);
}

void damage_nodes(Cluster& cluster, unsigned nodes, Random& random) {
  const Code& code = cluster.code();
  const std::vector<unsigned> order = shuffled(code.n(), random);
  for (const unsigned node : std::span(order).first(nodes)) {
    cluster.lose_randomly(node, random.below(2) == 0 ? code.packets() : 1 + random.below(code.packets()),
                          random);
  }
}

void age_by_searching(Cluster& cluster, unsigned rounds, Random& random) {
  for (unsigned round = 0; round < rounds; ++round) {
    cluster.lose_randomly(random.below(cluster.code().n()), cluster.code().options().lose.value(), random);
    cluster.repair({.method = Method::search, .seed = random.next()});
  }
}

// With each subset of the units rewritten, or a sample of the subsets if they are many.
bool every_mixture_decodes(const Code& code, std::vector<Vector> before, const std::vector<Vector>& after,
                           Random& random) {
  const std::size_t packets = before.size();
  const unsigned share = code.packets() / code.units();
  const std::size_t units = packets / share;
  before.insert(before.end(), after.begin(), after.end());
  const RankOracle oracle(code.field().width(), before);
  for (std::uint64_t trial = 0; trial < std::uint64_t{1} << std::min<std::size_t>(units, 7); ++trial) {
    const std::uint64_t rewritten = units <= 7 ? trial : random.next();
    std::vector<bool> chosen(2 * packets);
    for (std::size_t packet = 0; packet < packets; ++packet) {
      chosen[packet + (rewritten >> packet / share & 1) * packets] = true;
    }
    if (oracle.rank(chosen) < code.source_packets()) return false;
  }
  return true;
}

// Returns the number of plans that it took.
unsigned refresh_fully(Cluster& cluster, Random& random) {
  for (unsigned plans = 1; plans < 10; ++plans) {
    const std::vector<Vector> before = cluster.vectors();
    const RepairPlan plan = cluster.repair({.refresh = true});
    CHECK(plan.sent_packets() <= cluster.code().source_packets());
    CHECK(every_mixture_decodes(cluster.code(), before, cluster.vectors(), random));
    CHECK(plan.notes().empty() == cluster.pristine());
    if (cluster.pristine()) return plans;
  }
  FAIL_CHECK("the refresh does not end");
  return 0;
}

}  // namespace

TEST_CASE("each node of a layered code is rebuilt byte for byte from its layer") {
  const auto check_nodes = [](unsigned n, unsigned k, unsigned step) {
    CAPTURE(n);
    Cluster cluster(in_layers(n, k));
    unsigned sent = 0;
    for (unsigned node = 0; node < n; node += step) {
      cluster.lose_node(node);
      const RepairPlan plan = cluster.repair();
      CHECK(cluster.pristine());
      CHECK(plan.methods() == std::vector{Method::exact});
      CHECK(plan.sent_packets() == layer_traffic(n, k, node));
      CHECK(packets_read_by(plan) == plan.sent_packets());
      CHECK(plan.conventional_packets() == k * (n - k));
      for (const unsigned sender : plan.senders()) CHECK(plan.slot_sent_unchanged(sender, 0).has_value());
      sent += plan.sent_packets();
    }
    return sent;
  };
  // Over n * (n - k) packets lost, these are 3, 3.56, 3.88, 4.64 and 7.
  CHECK(check_nodes(6, 4, 1) == 36);
  CHECK(check_nodes(9, 6, 1) == 96);
  CHECK(check_nodes(12, 8, 1) == 186);
  CHECK(check_nodes(14, 10, 1) == 260);
  CHECK(check_nodes(20, 16, 1) == 560);
  check_nodes(104, 100, 1);
  check_nodes(12, 6, 5);
}

TEST_CASE("a unit of a layered code costs one layer and a search reaches the bound") {
  Cluster cluster(in_layers(14, 10, 4));
  cluster.lose(2, {4, 5, 6, 7});
  CHECK(cluster.repair().sent_packets() == 19);
  CHECK(cluster.pristine());

  cluster.lose(2, {4, 5, 6, 7});
  CHECK(cluster.repair({.method = Method::conventional}).sent_packets() == 40);
  cluster.lose(2, {4, 5, 6, 7});
  const RepairPlan searched = cluster.repair({.method = Method::search});
  CHECK(searched.sent_packets() == 13);
  CHECK(searched.methods() == std::vector{Method::search});
  CHECK(cluster.decodes_from({2, 5, 6, 7, 8, 9, 10, 11, 12, 13}));

  CHECK(cluster.repair({.refresh = true}).sent_packets() == 19);
  CHECK(cluster.pristine());
}

TEST_CASE("a search on a layered code sends the bound round after round and keeps every k nodes") {
  Random random(1);
  Cluster cluster(in_layers(9, 6));
  for (unsigned round = 0; round < 20; ++round) {
    cluster.lose_node(random.below(9U));
    CHECK(cluster.repair({.method = Method::search, .seed = round}).sent_packets() == 8);
  }
  CHECK(cluster.sound());
}

TEST_CASE("a layered code too wide to search is repaired exactly and says so") {
  Inventory inventory{Code(in_layers(104, 100))};
  inventory.lose_node(0);
  const RepairPlan plan = plan_repair(inventory, {.method = Method::search});
  CHECK(plan.sent_packets() == layer_traffic(104, 100, 0));
  REQUIRE(plan.notes().size() == 1);
  CHECK(plan.notes().front().starts_with("repaired exactly: "));
}

TEST_CASE("exact repair restores any loss and never costs more than conventional repair") {
  Random random(2);
  for (const CodeOptions& options :
       {in_layers(6, 4), in_layers(9, 6, 2), in_layers(14, 10), in_layers(8, 3), in_layers(4, 3),
        CodeOptions{.n = 9, .k = 6}, CodeOptions{.n = 5, .k = 2},
        CodeOptions{.n = 6, .k = 4, .layout = Layout::dense},
        CodeOptions{.n = 4, .k = 2, .packets = 2, .lose = 2, .beta = 1}}) {
    CAPTURE(options.n);
    Cluster cluster(options);
    unsigned saved = 0;
    for (unsigned trial = 0; trial < 25; ++trial) {
      damage_nodes(cluster, 1 + random.below(options.n - options.k), random);
      const unsigned conventional =
          plan_repair(cluster.inventory(), {.method = Method::conventional}).sent_packets();
      const RepairPlan plan = cluster.repair({.method = Method::exact});
      CHECK(cluster.pristine());
      REQUIRE(plan.sent_packets() <= conventional);
      saved += conventional - plan.sent_packets();
    }
    if (options.layout == Layout::layered && options.n - options.k > 1) CHECK(saved > 0);
  }
}

TEST_CASE("exact repair takes the explicit construction where there is one") {
  Cluster cluster({.n = 4, .k = 2});
  cluster.lose(1, {0, 3});
  const RepairPlan plan = cluster.repair({.method = Method::exact});
  CHECK(plan.sent_packets() == 3);
  CHECK(cluster.pristine());
}

TEST_CASE("the rank of a layered code is not a count of its packets") {
  // These four packets are in the same two layers, so only two checks speak of them.
  Inventory inventory{Code(in_layers(6, 4))};
  for (const unsigned node : {0, 1, 4, 5}) inventory.lose(node, 0);
  CHECK(inventory.rank() == 6);
  check_error(ErrorKind::unrecoverable, "rank 6", [&] { plan_repair(inventory); });
}

TEST_CASE("a refresh restores the originals after any history and decodes wherever it stops") {
  Random random(3);
  for (const CodeOptions& options : {CodeOptions{.n = 4, .k = 2}, CodeOptions{.n = 6, .k = 4, .units = 2},
                                     CodeOptions{.n = 7, .k = 6}, in_layers(7, 4), in_layers(9, 6, 2),
                                     CodeOptions{.n = 4, .k = 3, .packets = 2, .r = 2, .lose = 1, .beta = 1},
                                     CodeOptions{.n = 6, .k = 3, .units = 3, .layout = Layout::dense}}) {
    CAPTURE(options.n);
    CAPTURE(options.k);
    Cluster cluster(options);
    for (const unsigned rounds : {1, 3, 12, 20}) {
      age_by_searching(cluster, rounds, random);
      REQUIRE_FALSE(cluster.pristine());
      damage_nodes(cluster, random.below(options.n - options.k + 1), random);
      refresh_fully(cluster, random);
    }
    CHECK(cluster.repair({.refresh = true}).receivers().empty());
  }
}

TEST_CASE("one plan refreshes all of n=14 k=10 and a code of more mixtures takes more") {
  Random random(4);
  const auto plans_for = [&](const CodeOptions& options) {
    Cluster cluster(options);
    for (unsigned node = 0; node < options.n; ++node) {
      cluster.lose_node(node);
      cluster.repair({.method = Method::search});
    }
    return refresh_fully(cluster, random);
  };
  CHECK(plans_for(in_layers(14, 10)) == 1);
  CHECK(plans_for({.n = 9, .k = 7, .units = 2, .packets = 2, .layout = Layout::dense}) == 2);
}

TEST_CASE("a refresh does not rewrite at once nodes that need one another") {
  // Each node holds its neighbour's original, so rewriting every other node would leave each packet twice.
  const CodeOptions options{.n = 6, .k = 5, .packets = 1};
  const Cluster fresh(options);
  Cluster cluster(options);
  for (unsigned node = 0; node < 6; ++node) cluster.copy_packet({node, 0}, fresh, {(node + 1) % 6, 0});
  Random random(5);
  REQUIRE_FALSE(every_mixture_decodes(cluster.code(), cluster.vectors(), fresh.vectors(), random));
  CHECK(refresh_fully(cluster, random) > 1);
}

TEST_CASE("a refresh leaves skipped nodes alone and every rank whole") {
  Random random(6);
  unsigned declined = 0;
  for (unsigned trial = 0; trial < 12; ++trial) {
    Cluster cluster(in_layers(10, 7));
    age_by_searching(cluster, 4, random);
    cluster.lose_node(0);
    cluster.repair({.method = Method::search});
    const RepairPlan plan = cluster.repair({.skip = {0}, .refresh = true});
    CHECK(plan.slots_rebuilt(0).empty());
    CHECK(cluster.sound());
    CHECK(plan.receivers().empty() == !plan.notes().empty());
    declined += plan.receivers().empty() ? 1 : 0;
  }
  CHECK(declined > 0);
  CHECK(declined < 12);
}

TEST_CASE("a broadcast that its own node overwrites is not offered in place") {
  Random random(7);
  Cluster cluster(in_layers(6, 4));
  age_by_searching(cluster, 20, random);
  const RepairPlan plan = plan_repair(cluster.inventory(), {.refresh = true});
  REQUIRE(plan.receivers().size() == 6);
  for (const unsigned node : plan.senders()) CHECK_FALSE(plan.slot_sent_unchanged(node, 0).has_value());
  check_error(ErrorKind::invalid, "choose one",
              [&] { plan_repair(cluster.inventory(), {.method = Method::search, .refresh = true}); });
}

}  // namespace regrow::test
