// Exact repair of layered codes for fewer helpers, byte for byte.

#include <cmath>
#include <set>

#include "code/short_segment.hpp"

namespace regrow::test {
namespace {

// As docs/theory.md has them.
std::vector<unsigned> group_of_each_node(const Code& code) {
  const unsigned base = code.helpers() - code.k() + 1;
  const unsigned groups = code.depth() == 1 ? base + 1 : std::min(code.n(), base * code.depth());
  std::vector<unsigned> of_node;
  for (unsigned group = 0; group < groups; ++group) {
    const unsigned extra = code.depth() == 1 ? groups - 1 - group : group;
    of_node.insert(of_node.end(), (code.n() + extra) / groups, group);
  }
  return of_node;
}

// That many random nodes, none of which is in the group of `lost`.
std::vector<unsigned> outside_group(const Code& code, unsigned lost, unsigned count, Random& random) {
  const std::vector<unsigned> groups = group_of_each_node(code);
  std::vector<unsigned> nodes = shuffled(code.n(), random);
  std::erase_if(nodes, [&](unsigned node) { return groups[node] == groups[lost]; });
  nodes.resize(count);
  return nodes;
}

// Repairs and reads the node, and returns the traffic, which must be the same for both.
unsigned traffic_of(const ShortSegment& segment, unsigned lost, const std::vector<unsigned>& away) {
  INFO("node ", lost, " with ", away.size(), " away");
  Inventory inventory = segment.without({&lost, 1});
  const RepairPlan plan = segment.repair(inventory, {.away = away});
  CHECK(plan.receivers() == std::vector{lost});
  CHECK(plan.senders().size() == segment.code.helpers());
  CHECK(reads_of(plan) == plan.sent_packets());
  for (const unsigned node : away) {
    CHECK(plan.sent_packets(node) == 0);
    inventory.lose_node(node);
  }
  const ReadPlan read = segment.read(inventory, segment.all_of(lost));
  std::set<unsigned> asked;
  for (const Place& place : read.reads()) asked.insert(place.node);
  CHECK(asked.size() == segment.code.helpers());
  CHECK(read.reads().size() == plan.sent_packets());
  return plan.sent_packets();
}

// `figure` is the traffic for a byte lost, as the manual rounds it.
void check_figure(unsigned n, unsigned k, unsigned helpers, unsigned depth, unsigned packets, double figure) {
  INFO("(", n, ",", k, ") with ", helpers, " helpers at depth ", depth);
  const ShortSegment segment({.n = n, .k = k, .depth = depth, .helpers = helpers});
  CHECK(segment.code.packets() == packets);
  CHECK(segment.code.field().width() == 8);
  Random random(depth);
  const unsigned spare = n - 1 - helpers;
  double sent = 0;
  for (unsigned node = 0; node < n; ++node) {
    const unsigned traffic = traffic_of(segment, node, outside_group(segment.code, node, spare, random));
    CHECK(traffic_of(segment, node, outside_group(segment.code, node, random.below(spare), random)) ==
          traffic);
    sent += traffic;
  }
  CHECK(std::abs(sent / (n * packets) - figure) < 0.00501);
}

}  // namespace

TEST_CASE("a layered code for fewer helpers is rebuilt from that many with random nodes away") {
  check_figure(9, 6, 7, 5, 32, 3.5);
  check_figure(12, 8, 10, 4, 81, 3.33);
  check_figure(14, 10, 12, 1, 3, 5.71);
  check_figure(14, 10, 12, 2, 9, 4.95);
  check_figure(14, 10, 12, 3, 27, 4.48);
  check_figure(14, 10, 12, 5, 243, 4);
  check_figure(16, 10, 13, 2, 16, 4);
}

TEST_CASE("the largest layered codes for fewer helpers are rebuilt with random nodes away" *
          doctest::test_suite("long")) {
  check_figure(16, 10, 13, 4, 256, 3.25);
  check_figure(20, 10, 13, 3, 64, 3.85);
  check_figure(30, 10, 12, 4, 81, 5.07);
}

TEST_CASE("with a node of the lost one's group away a repair costs more but less than Reed-Solomon's") {
  for (const unsigned depth : {1, 2, 3}) {
    const ShortSegment segment({.n = 14, .k = 10, .depth = depth, .helpers = 12});
    const std::vector<unsigned> groups = group_of_each_node(segment.code);
    for (unsigned lost = 0; lost < 14; ++lost) {
      const Inventory inventory = segment.without({&lost, 1});
      for (unsigned away = 0; away < 14; ++away) {
        if (away == lost || groups[away] != groups[lost]) continue;
        INFO("depth ", depth, ", node ", lost, ", away ", away);
        const unsigned sent = segment.repair(inventory, {.away = {away}}).sent_packets();
        CHECK(sent > plan_repair(inventory).sent_packets());
        CHECK(sent < segment.code.source_packets());
      }
    }
  }
}

TEST_CASE("a code for fewer helpers is rebuilt from any k nodes and after scattered losses") {
  Random random(7);
  for (const CodeOptions& options :
       {CodeOptions{.n = 14, .k = 10, .depth = 3, .helpers = 12},
        CodeOptions{.n = 10, .k = 5, .units = 2, .depth = 1, .helpers = 7},
        CodeOptions{.n = 10, .k = 3, .units = 2, .field = 16, .depth = 3, .helpers = 4}}) {
    const ShortSegment segment(options);
    for (unsigned trial = 0; trial < 24; ++trial) {
      INFO("(", options.n, ",", options.k, "), trial ", trial);
      std::vector<unsigned> out = shuffled(options.n, random);
      out.resize(1 + random.below(options.n - options.k));
      const auto first_away = out.begin() + 1 + random.below(static_cast<unsigned>(out.size()));
      Inventory inventory(segment.code);
      for (auto node = out.begin(); node != first_away; ++node) {
        for (unsigned slot = 0; slot < segment.code.packets(); ++slot) {
          if (trial % 2 == 0 || slot == 0 || random.below(3U) == 0) inventory.lose(*node, slot);
        }
      }
      const RepairPlan plan = segment.repair(inventory, {.away = {first_away, out.end()}});
      CHECK(std::ssize(plan.receivers()) == first_away - out.begin());
      CHECK(plan.sent_packets() <= segment.code.source_packets());
    }
  }
}

}  // namespace regrow::test
