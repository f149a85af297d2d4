#include "repair/cluster.hpp"
#include "support/helpers.hpp"

namespace regrow::test {
namespace {

using Methods = std::vector<Method>;

TEST_CASE("Example 2: any two packets of any node come back exactly from the same three broadcasts") {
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

TEST_CASE("Example 3: two nodes that each lose half are repaired with half the file") {
  for (const unsigned packets : {2, 4}) {
    Cluster cluster({.n = 4, .k = 2, .packets = packets, .r = 2});
    Random random(packets);
    cluster.lose_randomly(0, packets / 2, random);
    cluster.lose_randomly(3, packets / 2, random);
    CHECK(2 * cluster.repair().sent_packets() == cluster.code().source_packets());
    CHECK(cluster.sound());
    CHECK(cluster.decodes_from({0, 3}));
  }
}

TEST_CASE(
    "the explicit construction is exact and at the bound for k = 2 with any n and any loss of one node") {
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

TEST_CASE("conventional repair restores the originals with k packets for each one lost") {
  Random random(2);
  for (const Layout layout : {Layout::interleaved, Layout::dense}) {
    Cluster cluster({.n = 7, .k = 4, .layout = layout});
    for (unsigned lost = 1; lost <= cluster.code().packets(); ++lost) {
      cluster.lose_randomly(random.below(7U), lost, random);
      const RepairPlan plan = cluster.repair({.method = Method::conventional});
      CHECK(plan.sent_packets() == 4 * lost);
      CHECK(plan.conventional_packets() == 4 * lost);
      CHECK(plan.methods() == Methods{Method::conventional});
      REQUIRE(cluster.pristine());
    }
  }
}

TEST_CASE("conventional repair needs no whole node") {
  for (const Layout layout : {Layout::interleaved, Layout::dense}) {
    Cluster cluster({.n = 6, .k = 4, .packets = 3, .layout = layout});
    for (unsigned node = 0; node < 6; ++node) cluster.lose(node, {node % 3});
    CHECK(cluster.repair({.method = Method::conventional}).sent_packets() == 12);
    CHECK(cluster.pristine());
  }
}

TEST_CASE("an exact repair that costs no more is preferred") {
  Cluster cluster({.n = 6, .k = 4});
  cluster.lose(1, {2});
  CHECK(cluster.repair().methods() == Methods{Method::conventional});
  CHECK(cluster.pristine());

  Cluster only_parity({.n = 5, .k = 4});
  only_parity.lose_node(4);
  CHECK(only_parity.decodes_from({0, 1, 2, 3}));
  CHECK(only_parity.repair().sent_packets() == 8);
  CHECK(only_parity.pristine());

  cluster.lose(1, {2});
  CHECK(cluster.repair({.method = Method::search}).methods() == Methods{Method::search});
  CHECK(cluster.sound());
}

TEST_CASE("originals that would not fit beside searched packets give way to a search") {
  Random random(3);
  Cluster cluster({.n = 9, .k = 6});
  unsigned restored = 0;
  unsigned searched = 0;
  for (unsigned round = 0; round < 60; ++round) {
    const bool conventional = round % 2 == 1;
    cluster.lose_randomly(random.below(9U), 3, random);
    const RepairPlan plan =
        cluster.repair({.method = conventional ? Method::conventional : Method::search, .seed = round});
    REQUIRE(cluster.sound());
    if (!conventional) continue;
    const bool fell_back = plan.methods().front() == Method::search;
    CHECK(plan.notes().empty() != fell_back);
    CHECK(plan.sent_packets() <= plan.conventional_packets());
    ++(fell_back ? searched : restored);
  }
  CHECK(restored > 0);
  CHECK(searched > 0);
}

}  // namespace
}  // namespace regrow::test
