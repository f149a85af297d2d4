#include "repair/cluster.hpp"
#include "support/helpers.hpp"

namespace regrow::test {
namespace {

using Methods = std::vector<Method>;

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
