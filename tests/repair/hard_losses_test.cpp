// Losses that no cheap way can repair, and the cancelling of long plans.

#include <atomic>
#include <ctime>
#include <regrow/simulation.hpp>
#include <thread>

#include "base/cancellation.hpp"
#include "base/parallel.hpp"
#include "repair/cluster.hpp"
#include "repair/design_losses.hpp"
#include "repair/planner.hpp"
#include "support/helpers.hpp"

namespace regrow::test {
namespace {

Cluster with_every_node_searched(const CodeOptions& options) {
  Cluster cluster(options);
  for (unsigned node = 0; node < options.n; ++node) {
    cluster.lose_node(node);
    cluster.repair({.method = Method::search});
  }
  return cluster;
}

void lose_nodes(Cluster& cluster, unsigned count, Random& random) {
  const std::vector<unsigned> order = shuffled(cluster.code().n(), random);
  for (const unsigned node : std::span(order).first(count)) cluster.lose_node(node);
}

// Loses each packet with this chance in a hundred, unless the rank would fall.
void lose_scattered(Cluster& cluster, unsigned percent, Random& random) {
  const unsigned packets = cluster.code().packets();
  for (unsigned tries = 0; tries < 100; ++tries) {
    Inventory damaged = cluster.inventory();
    std::vector<Place> lost;
    for (unsigned packet = 0; packet < cluster.code().n() * packets; ++packet) {
      if (random.below(100U) < percent) lost.push_back({packet / packets, packet % packets});
    }
    for (const Place& place : lost) damaged.lose(place.node, place.slot);
    if (damaged.rank() < cluster.code().source_packets()) continue;
    for (const Place& place : lost) cluster.lose(place.node, {place.slot});
    return;
  }
}

TEST_CASE("large losses of aged codes in GF(2^8) are repaired") {
  Random random(1);
  for (const CodeOptions& options : {CodeOptions{.n = 46, .k = 3, .packets = 2, .field = 8},
                                     {.n = 20, .k = 4, .packets = 2, .field = 8}}) {
    Cluster cluster = with_every_node_searched(options);
    for (const unsigned lost : {3U, 10U, options.n / 2 - 3, options.n - options.k}) {
      INFO("n = ", options.n, ", lost ", lost);
      lose_nodes(cluster, lost, random);
      const RepairPlan plan = cluster.repair();
      CHECK(plan.receivers().size() == lost);
      CHECK(plan.sent_packets() <= cluster.code().source_packets());
      CHECK_FALSE(plan.notes().empty());
      // Unchecked coefficients would fail one set in 256.
      CHECK(failing_sets(cluster.code(), cluster.vectors(), 5000, random) == 0);
    }
  }
}

TEST_CASE("with no budget for a search: a refresh repairs and says so") {
  Random random(2);
  Cluster cluster = with_every_node_searched({.n = 20, .k = 4, .packets = 2, .field = 8});
  lose_nodes(cluster, 10, random);
  Inventory inventory = cluster.inventory();
  const Recipe recipe = plan_recipe(inventory, {}, 0);
  CHECK(recipe.methods == std::vector{Method::conventional});
  CHECK(recipe.sent_packets() == 8);
  CHECK(recipe.failure_probability == 0);
  CHECK(has_note(recipe.notes, "ran out of its budget"));
  apply_recipe(recipe, inventory);
  CHECK(vectors_of(inventory) == vectors_of(Inventory(cluster.code())));
}

TEST_CASE(
    "if skipped nodes keep that refresh from being whole then it promises nothing and the next repair "
    "mends") {
  Cluster cluster = with_every_node_searched({.n = 20, .k = 4, .packets = 2, .field = 8});
  for (unsigned node = 0; node < 10; ++node) cluster.lose_node(node);
  Inventory inventory = cluster.inventory();
  const Recipe recipe = plan_recipe(inventory, {.skip = {15, 16, 17, 18, 19}}, 0);
  CHECK(recipe.failure_probability == 1);
  CHECK(has_note(recipe.notes, "repair again"));
  apply_recipe(recipe, inventory);
  CHECK(std::ranges::none_of(vectors_of(inventory), &Vector::empty));
  CHECK_FALSE(keeps_least_ranks(cluster.code(), vectors_of(inventory)));
  plan_repair(inventory).apply(inventory);
  CHECK(keeps_least_ranks(cluster.code(), vectors_of(inventory)));
}

// scripts/check-hard-repairs runs this one.
TEST_CASE("any loss of an aged code is planned within ten seconds" * doctest::skip()) {
  Random random(3);
  for (CodeOptions options :
       std::vector<CodeOptions>{{.n = 46, .k = 3, .packets = 2},
                                {.n = 46, .k = 3},
                                {.n = 46, .k = 3, .packets = 5, .layout = Layout::dense},
                                {.n = 20, .k = 4},
                                {.n = 20, .k = 4, .packets = 2},
                                {.n = 20, .k = 4, .packets = 12, .layout = Layout::dense},
                                {.n = 30, .k = 3},
                                {.n = 15, .k = 5},
                                {.n = 13, .k = 7},
                                {.n = 14, .k = 10}}) {
    options.field = 8;
    const Cluster aged = with_every_node_searched(options);
    double slowest = 0;  // In seconds of the processor, which other programs do not lengthen.
    const auto repair = [&](Cluster& cluster) {
      const std::clock_t start = std::clock();
      const RepairPlan plan = plan_repair(cluster.inventory());
      slowest = std::max(slowest, static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC);
      CHECK_FALSE(has_note(plan.notes(), "in place of searched ones"));
      cluster.carry_out(plan);
      CHECK(failing_sets(cluster.code(), cluster.vectors(), 300, random) == 0);
    };
    const unsigned spare = options.n - options.k;
    for (const unsigned lost : {1U, 2U, 3U, 4U, spare / 2, spare - 1, spare}) {
      Cluster cluster = aged;
      lose_nodes(cluster, lost, random);
      repair(cluster);
    }
    for (const unsigned percent : {2U, 10U, 50 * spare / options.n, 90 * spare / options.n}) {
      Cluster cluster = aged;
      lose_scattered(cluster, percent, random);
      repair(cluster);
    }
    MESSAGE("(", options.n, ",", options.k, "), ", aged.code().packets(), " packets: at most ", slowest,
            " s");
    CHECK(slowest < 10);
  }
}

TEST_CASE("a simulation plans as a repair with default options does") {
  const Code code({.n = 9, .k = 6});
  DesignLosses losses(code, LossPattern::random, Random(0).next());
  Inventory inventory(code);
  std::uint64_t read = 0;
  for (std::uint64_t rounds = 1; rounds <= 12; ++rounds) {
    for (const Place& place : losses.next()) inventory.lose(place.node, place.slot);
    const RepairPlan plan = plan_repair(inventory);
    plan.apply(inventory);
    for (const unsigned node : plan.senders()) read += plan.slots_read_to_send(node).size();
    CHECK(simulate(code, {.rounds = rounds}).read_packets == read);
  }
}

// Each of these would take from seconds to minutes, and is stopped after some tens of milliseconds' work.
TEST_CASE("long searches and checks ask whether to go on") {
  unsigned questions = 0;
  const RunOptions third_time_no{
      .progress = [&](std::uint64_t, std::uint64_t) { return ++questions % 3 != 0; }};
  const Code wide({.n = 20, .k = 10});
  Inventory inventory(wide);
  inventory.lose_node(0);
  check_error(ErrorKind::cancelled, "cancelled", [&] { plan_repair(inventory, {}, third_time_no); });

  Random random(4);
  for (unsigned slot = 0; slot < wide.packets(); ++slot) {
    Vector coefficients(wide.source_packets());
    for (Element& coefficient : coefficients) coefficient = random.below(wide.field().max());
    inventory.set(0, slot, coefficients);
  }
  check_error(ErrorKind::cancelled, "cancelled", [&] { inventory.weak_packets(third_time_no); });
  check_error(ErrorKind::cancelled, "cancelled",
              [&] { simulate(wide, {.rounds = 1, .progress = third_time_no.progress}); });
  check_error(ErrorKind::cancelled, "cancelled",
              [&] { Code({.n = 20, .k = 10, .layout = Layout::layered}, third_time_no); });
  CHECK(questions == 12);
}

TEST_CASE("a caller that waits for its workers is still asked and they stop too") {
  const auto caller = std::this_thread::get_id();
  Meter meter([&](std::uint64_t, std::uint64_t) { return std::this_thread::get_id() != caller; });
  const CancellationScope scope(&meter);
  std::atomic<bool> started = false;
  check_error(ErrorKind::cancelled, "cancelled", [&] {
    run_workers(2, [&](unsigned worker) {
      if (worker == 0) return !started;
      for (started = true;; std::this_thread::yield()) cancellation_point(1 << 20);
    });
  });
}

}  // namespace
}  // namespace regrow::test
