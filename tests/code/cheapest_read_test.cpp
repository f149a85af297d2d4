// plan_read() against brute force, with costs and without.

#include <limits>
#include <numeric>

#include "code/short_segment.hpp"
#include "repair/cluster.hpp"

namespace regrow::test {
namespace {

double total_cost(const ReadPlan& plan, const std::vector<double>& costs) {
  double total = 0;
  for (const Place& place : plan.reads()) total += costs[place.node];
  return total;
}

// Whole numbers, so that sums are exact. Some are equal, some are zero, and some are far above the rest.
std::vector<double> random_costs(unsigned n, Random& random) {
  std::vector<double> costs(n);
  for (double& cost : costs) cost = random.below(5U) == 0 ? 100 : random.below(6U);
  return costs;
}

std::vector<Place> random_places(const Code& code, unsigned count, Random& random) {
  std::vector<Place> places(count);
  for (Place& place : places) place = {random.below(code.n()), random.below(code.packets())};
  return places;
}

// Tries sets of the held packets with an elimination of its own, and passes over only those that cannot win.
class BruteForce {
 public:
  BruteForce(const Inventory& inventory, const std::vector<Place>& wanted, const std::vector<double>& costs)
      : oracle_(inventory.code().field().width(), with_wanted(inventory, wanted)) {
    const Code& code = inventory.code();
    for (unsigned packet = 0; packet < code.n() * code.packets(); ++packet) {
      chosen_.push_back(!inventory.is_lost(packet / code.packets(), packet % code.packets()));
      costs_.push_back(chosen_.back() ? costs[packet / code.packets()] : 0);
    }
    chosen_.resize(costs_.size() + wanted.size());
    leave_out_from(0, std::accumulate(costs_.begin(), costs_.end(), 0.0));
  }

  double least = std::numeric_limits<double>::infinity();

 private:
  static std::vector<Vector> with_wanted(const Inventory& inventory, const std::vector<Place>& wanted) {
    std::vector<Vector> vectors = vectors_of(inventory);
    for (const Place& place : wanted) {
      const auto row = inventory.code().coefficients(place.node, place.slot);
      vectors.emplace_back(row.begin(), row.end());
    }
    return vectors;
  }

  bool determines_wanted() const {
    std::vector<bool> both(chosen_.begin(), chosen_.begin() + std::ssize(costs_));
    both.resize(chosen_.size(), true);
    return oracle_.rank(both) == oracle_.rank(chosen_);
  }

  void leave_out_from(std::size_t first, double cost) {
    if (!determines_wanted()) return;
    least = std::min(least, cost);
    for (std::size_t packet = first; packet < costs_.size(); ++packet) {
      if (costs_[packet] == 0) continue;
      chosen_[packet] = false;
      leave_out_from(packet + 1, cost - costs_[packet]);
      chosen_[packet] = true;
    }
  }

  RankOracle oracle_;
  std::vector<bool> chosen_;  // The held packets, and then the wanted ones.
  std::vector<double> costs_;
};

double cheapest_whole_nodes(const Inventory& inventory, const std::vector<double>& costs) {
  const Code& code = inventory.code();
  std::vector<double> whole;
  for (unsigned node = 0; node < code.n(); ++node) {
    unsigned slot = 0;
    while (slot < code.packets() && !inventory.is_lost(node, slot)) ++slot;
    if (slot == code.packets()) whole.push_back(costs[node] * slot);
  }
  std::ranges::sort(whole);
  return std::accumulate(whole.begin(), whole.begin() + code.k(), 0.0);
}

// Leaves at least k nodes whole.
void damage_at_random(Inventory& inventory, Random& random) {
  const Code& code = inventory.code();
  for (unsigned left = random.below(code.n() - code.k() + 1); left > 0; --left) {
    const unsigned node = random.below(code.n());
    if (random.below(2U) == 0) inventory.lose_node(node);
    inventory.lose(node, random.below(code.packets()));
  }
}

}  // namespace

TEST_CASE("with costs a read of Reed-Solomon stripes or of a dense code is the brute-force least") {
  Random random(1);
  for (const CodeOptions& options :
       {CodeOptions{.n = 9, .k = 6, .packets = 1}, CodeOptions{.n = 6, .k = 3, .packets = 2},
        CodeOptions{.n = 4, .k = 1, .packets = 2},
        CodeOptions{.n = 5, .k = 2, .packets = 2, .layout = Layout::dense}}) {
    const ShortSegment segment(options);
    for (unsigned trial = 0; trial < 60; ++trial) {
      INFO("(", options.n, ",", options.k, "), trial ", trial);
      Inventory inventory(segment.code);
      damage_at_random(inventory, random);
      const std::vector<double> costs = random_costs(options.n, random);
      const std::vector<Place> wanted =
          random_places(segment.code, 1 + random.below(trial % 2 == 0 ? 2U : 12U), random);
      CHECK(total_cost(segment.read(inventory, wanted, {.costs = costs}), costs) ==
            BruteForce(inventory, wanted, costs).least);
    }
  }
}

TEST_CASE("with costs a layered read is never dearer than the cheapest k nodes") {
  Random random(2);
  for (const CodeOptions& options :
       {CodeOptions{.n = 14, .k = 10, .depth = 1}, CodeOptions{.n = 14, .k = 10, .depth = 2},
        CodeOptions{.n = 9, .k = 6, .units = 2, .depth = 2},
        CodeOptions{.n = 14, .k = 10, .depth = 2, .helpers = 12},
        CodeOptions{.n = 8, .k = 2, .depth = 3, .helpers = 3}}) {
    const ShortSegment segment(options);
    double with_costs = 0;
    double without = 0;
    for (unsigned trial = 0; trial < 45; ++trial) {
      INFO("(", options.n, ",", options.k, ") at depth ", options.depth.value(), ", trial ", trial);
      Inventory inventory(segment.code);
      damage_at_random(inventory, random);
      const std::vector<double> costs = random_costs(options.n, random);
      const std::vector<Place> wanted =
          trial % 3 == 0
              ? segment.all_of(random.below(options.n))
              : random_places(segment.code, trial % 3 == 1 ? 1 : 2 * segment.code.source_packets(), random);
      const double cost = total_cost(segment.read(inventory, wanted, {.costs = costs}), costs);
      CHECK(cost <= cheapest_whole_nodes(inventory, costs));
      const double blind = total_cost(plan_read(inventory, wanted), costs);
      CHECK(cost <= blind);
      with_costs += cost;
      without += blind;
    }
    CHECK(with_costs < 0.8 * without);
  }
}

TEST_CASE("a code for fewer helpers shuns a dear node at no more reads") {
  const ShortSegment segment({.n = 14, .k = 10, .depth = 5, .helpers = 12});
  for (const unsigned dear : {0, 5, 13}) {
    std::vector<double> costs(14, 1);
    costs[dear] = 1.5;
    const ReadPlan plan = segment.read(segment.without(std::vector{3U}), segment.all_of(3), {.costs = costs});
    CHECK(total_cost(plan, costs) == 4 * 243);
  }
}

TEST_CASE("with costs a read beside searched packets is never dearer than the cheapest k nodes") {
  Random random(3);
  const Cluster fresh({.n = 7, .k = 4});
  Cluster cluster = fresh;
  const Code& code = cluster.code();
  for (unsigned trial = 0; trial < 30; ++trial) {
    CAPTURE(trial);
    if (trial % 5 == 0) {
      cluster.lose_node(random.below(7U));
      cluster.repair({.method = Method::search});
    }
    Inventory inventory = cluster.inventory();
    damage_at_random(inventory, random);
    const std::vector<double> costs = random_costs(7, random);
    const std::vector<Place> wanted = random_places(code, 1 + random.below(30U), random);
    const ReadPlan plan = plan_read(inventory, wanted, {.costs = costs});
    CHECK(total_cost(plan, costs) <= cheapest_whole_nodes(inventory, costs));
    const auto packets_at = [&](const Cluster& from, const std::vector<Place>& places) {
      Packets packets;
      for (const Place& place : places)
        packets.push_back(from.packets()[place.node * code.packets() + place.slot]);
      return packets;
    };
    Packets made(wanted.size(), Bytes(fresh.packets().front().size()));
    plan.transform().apply(inputs_of(packets_at(cluster, plan.reads())), outputs_of(made),
                           made.front().size());
    CHECK((made == packets_at(fresh, wanted)));
  }
}

TEST_CASE("costs that are too few or are no amounts are refused") {
  const Inventory inventory(Code({.n = 3, .k = 2}));
  const auto refused = [&](const std::vector<double>& costs, std::string_view words) {
    check_error(ErrorKind::invalid, words, [&] {
      plan_read(inventory, std::vector<Place>{{0, 0}}, {.costs = costs});
    });
  };
  refused({1, 1}, "3 costs, not 2");
  refused({1, -1, 1}, "cost of node 1");
  refused({1, 1, std::numeric_limits<double>::infinity()}, "cost of node 2");
  refused({std::numeric_limits<double>::quiet_NaN(), 1, 1}, "cost of node 0");
}

// A repair can send less than this, because its helpers mix what they read.
TEST_CASE("at depth 1 a lost node is read with another away from the fewest stored packets") {
  for (const CodeOptions& options :
       {CodeOptions{.n = 6, .k = 4, .depth = 1}, CodeOptions{.n = 7, .k = 4, .depth = 1},
        CodeOptions{.n = 9, .k = 6, .depth = 1}}) {
    const ShortSegment segment(options);
    for (unsigned pair = 0; pair < options.n * options.n; ++pair) {
      const std::vector<unsigned> out{pair / options.n, pair % options.n};
      if (out[0] == out[1]) continue;
      INFO("(", options.n, ",", options.k, "), nodes ", out[0], " and ", out[1]);
      const Inventory inventory = segment.without(out);
      const std::vector<Place> wanted = segment.all_of(out[0]);
      const std::vector<double> alike(options.n, 1);
      CHECK(total_cost(segment.read(inventory, wanted), alike) == BruteForce(inventory, wanted, alike).least);
    }
  }
}

}  // namespace regrow::test
