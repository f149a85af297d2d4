// Holds the bound of lib/bound/cut_set.hpp against the paper's information flow graph, built edge by edge.
#include <bit>
#include <regrow/tradeoff.hpp>

#include "bound/cut_set.hpp"
#include "bound/flow_graph.hpp"
#include "support/helpers.hpp"

namespace regrow::test {
namespace {

using Ranks = std::vector<std::uint64_t>;

unsigned helpers_of(const RepairRound& round) { return round.helpers.value_or(round.n - round.r); }

/// The graph after some rounds. Sets of nodes are bit masks.
class History {
 public:
  explicit History(const RepairRound& round) : round_(round), source_(graph_.add_vertex()) {
    for (unsigned node = 0; node < round.n; ++node) stored_.push_back(graph_.extend(source_, round.packets));
  }

  History after_repair(unsigned damaged, unsigned helpers) const {
    History next = *this;
    std::vector<std::size_t> broadcasts;
    for (unsigned node = 0; node < round_.n; ++node) {
      if (has(helpers, node)) broadcasts.push_back(next.graph_.extend(stored_[node], round_.beta));
    }
    for (unsigned node = 0; node < round_.n; ++node) {
      if (!has(damaged, node)) continue;
      const std::size_t newcomer = next.graph_.extend(stored_[node], round_.packets - round_.lose);
      for (const std::size_t helper : broadcasts)
        next.graph_.add_edge(helper, newcomer, FlowGraph::unlimited);
      next.stored_[node] = next.graph_.extend(newcomer, round_.packets);
    }
    return next;
  }

  /// Lowers least[m] to the flow that any m nodes get, now or after any `rounds` more rounds or fewer.
  void explore(unsigned rounds, Ranks& least) const {
    for (unsigned nodes = 1; nodes < 1U << round_.n; ++nodes) {
      const auto count = static_cast<unsigned>(std::popcount(nodes));
      if (count <= round_.k) least[count] = std::min(least[count], flow_to(nodes));
      if (count != round_.r || rounds == 0) continue;
      for (unsigned helpers = 1; helpers < 1U << round_.n; ++helpers) {
        if ((helpers & nodes) != 0 || std::popcount(helpers) != static_cast<int>(helpers_of(round_)))
          continue;
        after_repair(nodes, helpers).explore(rounds - 1, least);
      }
    }
  }

 private:
  static bool has(unsigned nodes, unsigned node) { return (nodes >> node & 1) != 0; }

  std::uint64_t flow_to(unsigned nodes) const {
    FlowGraph graph = graph_;
    const std::size_t reader = graph.add_vertex();
    for (unsigned node = 0; node < round_.n; ++node) {
      if (has(nodes, node)) graph.add_edge(stored_[node], reader, FlowGraph::unlimited);
    }
    return graph.max_flow(source_, reader);
  }

  RepairRound round_;
  FlowGraph graph_;
  std::size_t source_;
  std::vector<std::size_t> stored_;
};

/// Over every history of one round more than it takes to damage k nodes, and of three rounds at least.
Ranks least_flows(const RepairRound& round) {
  const unsigned rounds = std::max(3U, (round.k + round.r - 1) / round.r + 1);
  Ranks least(round.k + 1, FlowGraph::unlimited);
  least[0] = 0;
  // The nodes start alike, so one first round stands for all.
  History(round)
      .after_repair((1U << round.r) - 1, ((1U << helpers_of(round)) - 1) << round.r)
      .explore(rounds - 1, least);
  return least;
}

void check_against_flows(const TradeoffOptions& options) {
  const Tradeoff curve(options);
  INFO("n ", options.n, ", k ", options.k, ", r ", options.r, ", rho ", options.rho.to_string(), ", helpers ",
       curve.helpers());
  const auto& [n, k, r, rho, helpers] = options;
  for (const TradeoffPoint& corner : curve.corners()) {
    const PacketCounts code = curve.smallest_code(corner);
    const auto narrow = [](std::uint64_t count) { return static_cast<unsigned>(count); };
    const RepairRound round{n, k, r, narrow(code.packets), narrow(code.lose), narrow(code.beta), helpers};
    const Ranks flows = least_flows(round);
    CHECK(flows[k] == code.source_packets);
    CHECK(flows == least_ranks(round));
  }
  // Between and beyond the corners.
  const auto packets = static_cast<unsigned>(5 * rho.denominator());
  const auto lose = static_cast<unsigned>(packets - 5 * rho.numerator());
  for (const unsigned beta : {0U, 2U, 7U}) {
    const RepairRound round{n, k, r, packets, lose, beta, helpers};
    CHECK(least_flows(round) == least_ranks(round));
  }
}

void check_all_shapes(unsigned n) {
  for (unsigned k = 1; k <= n; ++k) {
    for (unsigned r = 1; r < n; ++r) {
      for (const Fraction rho : {Fraction(0), Fraction(1, 2), Fraction(2, 3)})
        check_against_flows({n, k, r, rho});
    }
  }
}

TEST_CASE("Theorems 1 and 2: the bound is the least max-flow over all failure histories of up to 4 nodes" *
          doctest::test_suite("paper")) {
  for (unsigned n = 2; n <= 4; ++n) check_all_shapes(n);
}

TEST_CASE("Theorems 1 and 2: the bound is the least max-flow over all failure histories of 5 nodes" *
          doctest::test_suite("paper long")) {
  check_all_shapes(5);
}

TEST_CASE("Theorems 1 and 2: the bound is the least max-flow where the printed closed forms differ from it" *
          doctest::test_suite("paper")) {
  check_against_flows({6, 4, 2, 0});
  check_against_flows({5, 4, 2, {1, 2}});
  check_against_flows({5, 3, 2, {1, 2}});
}

TEST_CASE("the bound for fewer helpers is the least max-flow over all choices of them among 4 nodes" *
          doctest::test_suite("paper")) {
  for (const Fraction rho : {Fraction(0), Fraction(1, 2)}) {
    for (unsigned k = 1; k <= 3; ++k) {
      check_against_flows({3, k, 1, rho, 1});
      check_against_flows({4, k, 2, rho, 1});
    }
    check_against_flows({4, 2, 1, rho, 2});
  }
}

TEST_CASE("the bound for fewer helpers is the least max-flow over all choices of them among 5 nodes" *
          doctest::test_suite("paper long")) {
  check_against_flows({4, 3, 1, {1, 2}, 2});
  check_against_flows({5, 2, 1, {1, 2}, 3});
  check_against_flows({5, 3, 2, {1, 2}, 2});
  check_against_flows({5, 3, 1, 0, 3});
}

}  // namespace
}  // namespace regrow::test
