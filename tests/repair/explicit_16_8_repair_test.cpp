// The repair of the paper's Example 2, and its extension to any number of nodes.

#include "repair/cluster.hpp"
#include "support/helpers.hpp"

namespace regrow::test {
namespace {

using Methods = std::vector<Method>;

TEST_CASE("Example 2: any two packets of any node come back exactly from the same three broadcasts" *
          doctest::test_suite("paper")) {
  for (unsigned node = 0; node < 4; ++node) {
    Packets broadcasts;
    for (unsigned first = 0; first < 4; ++first) {
      for (unsigned second = first + 1; second < 4; ++second) {
        INFO("node ", node, " lost ", first, " and ", second);
        Cluster cluster({.n = 4, .k = 2});
        cluster.lose(node, {first, second});
        const RepairPlan plan = cluster.repair({.seed = first});
        CHECK(plan.methods() == Methods{Method::explicit_k2});
        CHECK(8 * plan.sent_packets() == 3 * cluster.code().source_packets());
        CHECK(plan.senders().size() == 3);
        CHECK(plan.conventional_packets() == 4);
        CHECK(cluster.pristine());
        if (broadcasts.empty()) broadcasts = cluster.last_broadcasts();
        CHECK(cluster.last_broadcasts() == broadcasts);
      }
    }
  }
}

TEST_CASE("Example 2: a thousand repairs in a row each send 3/8 of the file and restore the very bytes" *
          doctest::test_suite("paper")) {
  Random random(2);
  Cluster cluster({.n = 4, .k = 2});
  for (unsigned round = 0; round < 1000; ++round) {
    cluster.lose_randomly(random.below(4U), 2, random);
    REQUIRE(cluster.repair().sent_packets() == 3);
    REQUIRE(cluster.pristine());
  }
}

TEST_CASE(
    "the explicit construction is exact and at the bound for k = 2 with any n and any loss of one node" *
    doctest::test_suite("paper")) {
  Random random(1);
  for (const unsigned n : {3, 4, 5, 6, 7, 8, 12, 13, 20}) {
    Cluster cluster({.n = n, .k = 2, .layout = Layout::dense});
    for (unsigned lost = 1; lost <= cluster.code().packets(); ++lost) {
      INFO("n = ", n, ", lost = ", lost);
      cluster.lose_randomly(random.below(n), lost, random);
      CHECK(cluster.repair({.method = Method::explicit_k2}).sent_packets() ==
            lost + (lost + n - 3) / (n - 2));
      REQUIRE(cluster.pristine());
    }
  }
}

TEST_CASE("the explicit method says why it cannot serve") {
  const auto check = [](const CodeOptions& options, const std::vector<unsigned>& damaged,
                        std::string_view words) {
    Cluster cluster(options);
    for (const unsigned node : damaged) cluster.lose(node, {0});
    check_error(ErrorKind::invalid, words, [&] { cluster.repair({.method = Method::explicit_k2}); });
  };
  check({.n = 6, .k = 4}, {0}, "k = 2, not 4");
  check({.n = 4, .k = 2, .layout = Layout::interleaved}, {0}, "dense layout");
  check({.n = 4, .k = 2, .packets = 6, .beta = 1}, {0}, "minimum storage");
  check({.n = 4, .k = 2}, {0, 1}, "one node at a time, not 2");
}

}  // namespace
}  // namespace regrow::test
