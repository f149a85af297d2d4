// Long histories in which one or two nodes are away in every round, for every layout and method.

#include "repair/cluster.hpp"
#include "repair/least_traffic_oracle.hpp"
#include "support/helpers.hpp"

namespace regrow::test {
namespace {

using Nodes = std::vector<unsigned>;

// All are in GF(2^8), where a repair that overlooked a node would soon leave a set short of rank.
std::vector<CodeOptions> codes_of_every_layout() {
  return {{.n = 8, .k = 4, .packets = 3, .field = 8},
          {.n = 8, .k = 4, .packets = 3, .field = 8, .layout = Layout::dense},
          {.n = 6, .k = 2, .packets = 4, .field = 8},
          {.n = 7, .k = 4, .field = 8, .depth = 1},
          {.n = 7, .k = 4, .field = 8, .depth = 2},
          {.n = 8, .k = 4, .packets = 6, .field = 8, .lose = 6, .beta = 1},
          {.n = 8, .k = 4, .packets = 4, .field = 8, .r = 2, .lose = 3, .beta = 1}};
}

// Each history asks for one of these in its odd rounds. The even ones search, so that there are searched
// packets to go wrong with.
std::vector<RepairOptions> every_method(const CodeOptions& code) {
  std::vector<RepairOptions> all{{},
                                 {.method = Method::search},
                                 {.method = Method::conventional},
                                 {.method = Method::exact},
                                 {.refresh = true}};
  if (code.k == 2) all.push_back({.method = Method::explicit_k2});
  return all;
}

class History {
 public:
  History(const CodeOptions& code, RepairOptions asked, std::uint64_t seed)
      : cluster(code), asked_(std::move(asked)), random_(seed) {}

  // Draws the nodes that are away, and damages some of the others, so that at least k are whole.
  RepairOptions next_round() {
    const Code& code = cluster.code();
    // The explicit method is refused where its packets would not fit, so its histories have no search.
    const bool explicit_only = asked_.method == Method::explicit_k2;
    RepairOptions options =
        rounds_++ % 2 == 1 || explicit_only ? asked_ : RepairOptions{.method = Method::search};
    const Nodes order = shuffled(code.n(), random_);
    const unsigned away = 1 + random_.below(2U);
    options.away.assign(order.begin(), order.begin() + away);
    std::ranges::sort(options.away);
    lost.assign(code.n(), 0);
    const unsigned damaged = explicit_only ? 1 : 1 + random_.below(code.n() - code.k() - away);
    for (const unsigned node : std::span(order).last(damaged)) {
      lost[node] = random_.below(2) == 0 ? code.packets() : 1 + random_.below(code.packets());
      cluster.lose_randomly(node, lost[node], random_);
    }
    return options;
  }

  Cluster cluster;
  Nodes lost;  // How many packets, by node, in the last round.

 private:
  RepairOptions asked_;
  Random random_;
  unsigned rounds_ = 0;
};

template <class Round>
void in_every_history(unsigned rounds, const Round& play_round) {
  std::uint64_t seed = rounds;
  for (const CodeOptions& code : codes_of_every_layout()) {
    for (const RepairOptions& asked : every_method(code)) {
      History history(code, asked, ++seed);
      for (unsigned round = 0; round < rounds; ++round) {
        INFO("history ", seed - rounds, ", round ", round);
        play_round(history, history.next_round());
      }
    }
  }
}

void check_only_the_others_take_part(const Cluster& cluster, const RepairPlan& plan, const Nodes& away) {
  for (const unsigned node : away)
    REQUIRE((plan.sent_packets(node) == 0 && plan.slots_rebuilt(node).empty()));
  const std::vector<Vector> vectors = cluster.vectors();
  for (unsigned packet = 0; packet < vectors.size(); ++packet) {
    if (vectors[packet].empty()) REQUIRE(std::ranges::count(away, packet / cluster.code().packets()) == 1);
  }
}

void check_histories_with_known_nodes_away(unsigned rounds) {
  unsigned optima = 0;
  in_every_history(rounds, [&](History& history, const RepairOptions& options) {
    Cluster& cluster = history.cluster;
    const Code& code = cluster.code();
    const RepairPlan plan = cluster.repair(options);
    check_only_the_others_take_part(cluster, plan, options.away);
    REQUIRE(plan.assumed_nodes().empty());
    REQUIRE(plan.failure_probability() == 0);
    REQUIRE(cluster.sound());

    const bool searches =
        options.method == Method::search ||
        (options.method == Method::automatic && !options.refresh && code.layout() != Layout::layered);
    if (searches && code.depth() == 1 && code.source_packets() == code.k() * code.packets()) {
      CHECK(plan.sent_packets() == BruteForce(code, history.lost, options.away).least_traffic());
      ++optima;
    }
  });
  CHECK(optima > 10 * rounds);
}

void check_histories_with_unknown_nodes_away(unsigned rounds) {
  unsigned weakened = 0;
  unsigned plans = 0;
  in_every_history(rounds, [&](History& history, RepairOptions options) {
    Cluster& cluster = history.cluster;
    const Cluster before = cluster;
    const Nodes absent = options.away;
    for (const unsigned node : absent) cluster.lose_node(node);
    if (++plans % 3 == 0) std::swap(options.skip, options.away);
    const RepairPlan plan = cluster.repair(options);
    check_only_the_others_take_part(cluster, plan, absent);
    REQUIRE(plan.assumed_nodes() == absent);

    cluster.bring_back(before, absent);
    const bool sound = cluster.sound();
    weakened += sound ? 0 : 1;
    REQUIRE(cluster.repair().receivers().empty() == sound);
    if (!sound) REQUIRE(cluster.sound());
  });
  CHECK(weakened > 0);
}

TEST_CASE("with known nodes away in every round any k nodes decode and a search sends the optimum") {
  check_histories_with_known_nodes_away(10);
}

TEST_CASE("with known nodes away for 150 rounds any k nodes decode and a search sends the optimum" *
          doctest::test_suite("long")) {
  check_histories_with_known_nodes_away(150);
}

TEST_CASE(
    "with unknown nodes away in every round each plan says so and one repair on their return mends all") {
  check_histories_with_unknown_nodes_away(10);
}

TEST_CASE(
    "with unknown nodes away for 150 rounds each plan says so and one repair on their return mends all" *
    doctest::test_suite("long")) {
  check_histories_with_unknown_nodes_away(150);
}

}  // namespace
}  // namespace regrow::test
