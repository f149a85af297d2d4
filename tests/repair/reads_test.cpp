#include <regrow/simulation.hpp>

#include "repair/cluster.hpp"
#include "repair/search/local_search.hpp"
#include "support/helpers.hpp"

namespace regrow::test {
namespace {

std::size_t packets_read(const RepairPlan& plan) {
  std::size_t read = 0;
  for (const unsigned node : plan.senders()) read += plan.slots_read_to_send(node).size();
  return read;
}

void check_dense_rounds(CodeOptions options, std::uint64_t rounds) {
  options.layout = Layout::dense;
  for (const LossPattern pattern : {LossPattern::random, LossPattern::same, LossPattern::kept}) {
    INFO("n = ", options.n, ", pattern ", static_cast<int>(pattern));
    const Simulation result = simulate(Code(options), {.rounds = rounds, .pattern = pattern});
    CHECK(result.failures == 0);
    CHECK(result.sent_packets == result.bound_packets);
    CHECK(result.read_packets >= result.sent_packets);
    CHECK(100 * result.read_packets <= 105 * result.sent_packets);
  }
}

TEST_CASE("helpers of small dense codes read about what they send") {
  check_dense_rounds({.n = 6, .k = 4}, 100);
  check_dense_rounds({.n = 9, .k = 6, .packets = 3, .lose = 3}, 30);
}

TEST_CASE("helpers of wide dense codes read about what they send round after round" *
          doctest::test_suite("long")) {
  check_dense_rounds({.n = 14, .k = 10, .packets = 4, .lose = 4}, 200);
  check_dense_rounds({.n = 14, .k = 10}, 50);
  check_dense_rounds({.n = 12, .k = 8, .r = 2}, 100);
  check_dense_rounds({.n = 20, .k = 16, .packets = 4, .lose = 4}, 20);
}

TEST_CASE("off minimum storage: a code for whole nodes sends stored packets") {
  check_dense_rounds({.n = 6, .k = 3, .packets = 5, .lose = 5, .beta = 1}, 20);
}

TEST_CASE("one node of fresh interleaved stripes is repaired from Reed-Solomon's reads") {
  Random random(1);
  for (unsigned trial = 0; trial < 100; ++trial) {
    INFO("trial ", trial);
    const unsigned n = 3 + random.below(7U);
    const unsigned k = 1 + random.below(n - 1);
    Cluster cluster({.n = n, .k = k, .packets = 1 + random.below(9U), .layout = Layout::interleaved});
    const unsigned lost = 1 + random.below(cluster.code().packets());
    cluster.lose_randomly(0, lost, random);
    RepairOptions options{.seed = trial};
    if (trial % 3 == 0 && n - k > 1) {
      cluster.lose_node(1);
      options.skip = {1};
      options.method = Method::search;
    }
    const RepairPlan plan = cluster.repair(options);
    const auto spare = static_cast<unsigned>(n - k - options.skip.size());
    CHECK(plan.sent_packets() == lost + (k - 1) * ((lost + spare - 1) / spare));
    CHECK(packets_read(plan) == k * lost);
    REQUIRE(cluster.sound());
  }
}

TEST_CASE("interleaved stripes soon read as little as a dense code" * doctest::test_suite("long")) {
  for (const unsigned seed : {1, 2, 3}) {
    Random random(seed);
    Cluster cluster({.n = 14, .k = 10, .packets = 4});
    std::size_t read_from_tenth = 0;
    for (unsigned loss = 1; loss < 20; ++loss) {
      cluster.lose_node(random.below(14U));
      const RepairPlan plan = cluster.repair({.seed = random.next()});
      CHECK(plan.sent_packets() == 13);
      CHECK(packets_read(plan) <= 40);
      REQUIRE(cluster.sound());
      read_from_tenth += loss >= 10 ? packets_read(plan) : 0;
    }
    CHECK(read_from_tenth <= 143);
  }
}

TEST_CASE("a node of eight packets is rebuilt by two products of four by thirteen") {
  Cluster cluster({.n = 14, .k = 10, .layout = Layout::dense});
  std::size_t products = 0;
  for (const unsigned node : {3, 12, 4, 0, 3}) {
    cluster.lose_node(node);
    const Matrix mix = cluster.repair().rebuild_matrix(node);
    for (std::size_t row = 0; row < mix.rows(); ++row)
      products += mix.columns() - std::ranges::count(mix.row(row), 0U);
  }
  CHECK(products == 5 * 2 * 4 * 13);
  CHECK(cluster.sound());
}

TEST_CASE("a search that has spent its budget reads more and sends the same") {
  Cluster cluster({.n = 9, .k = 6, .packets = 3});
  cluster.lose_node(0);
  cluster.repair();
  cluster.lose_node(4);
  std::vector<Sender> senders;
  for (const unsigned node : {0, 1, 2, 3, 5, 6, 7, 8}) senders.push_back({node, {0}, 1});

  const auto reads_within = [&](Work budget) {
    Random random(1);
    Effort effort{budget};
    const Block block(cluster.inventory(), {0, 1, 2});
    const Recipe recipe = search_locally(block, senders, effort, random).recipe.value();
    CHECK(recipe.sent_packets() == 8);
    const Block repaired = block.after(recipe);
    std::vector<Vector> vectors(repaired.rows.size(), Vector(repaired.rows.columns()));
    for (std::size_t row = 0; row < vectors.size(); ++row) repaired.rows.read(row, vectors[row]);
    CHECK(keeps_least_ranks(cluster.code(), vectors));
    return recipe.read_packets();
  };
  CHECK(reads_within(50'000'000) < reads_within(0));
}

TEST_CASE("a plan names the broadcasts that are stored packets and can leave them uncopied") {
  Cluster cluster({.n = 9, .k = 6, .packets = 3});
  cluster.lose_node(2);
  const Packets stored = cluster.packets();
  const RepairPlan plan = cluster.repair();

  std::size_t first = 0;
  unsigned unchanged = 0;
  for (const unsigned node : plan.senders()) {
    REQUIRE(plan.sent_packets(node) == 1);
    const Bytes& sent = cluster.last_broadcasts()[first++];
    const auto own = std::span(stored).subspan(3 * node, 3);
    const auto slot = plan.slot_sent_unchanged(node, 0);
    CHECK(slot.value_or(3) == std::ranges::find(own, sent) - own.begin());
    unchanged += slot ? 1 : 0;

    const auto send_nowhere = [&] {
      std::uint8_t* const nowhere = nullptr;
      plan.send(node, Inputs(inputs_of(stored)).subspan(3 * node, 3), {&nowhere, 1}, sent.size());
    };
    if (slot) {
      CHECK_NOTHROW(send_nowhere());
    } else {
      check_error(ErrorKind::invalid, "null", send_nowhere);
    }
  }
  CHECK(unchanged == 3);
  check_error(ErrorKind::invalid, "node 2 sends nothing", [&] { plan.slot_sent_unchanged(2, 0); });
  check_error(ErrorKind::invalid, "no broadcast 1", [&] { plan.slot_sent_unchanged(0, 1); });
}

TEST_CASE("a plan that the first release serialised still repairs") {
  const std::string hex =
      "5247525753504c4e01000500030001000200010001000000080004000000020000000100010034d40200020000000100"
      "01006aee03000200000001000100ce8f04000200000001000100aff3010001000200000001000000ca1db9fc1aeb8c30"
      "010206000000000000000000000000a006be4c6261ef193350da4f051c346679e732b2a4704aa4ec7bb5aeda504d498d"
      "761028fbe35d4ecc443862e3448cfc6d1c438ed6bfccd8f8242b76";
  Bytes bytes;
  for (std::size_t i = 0; i < hex.size(); i += 2) {
    bytes.push_back(static_cast<std::uint8_t>(std::stoul(hex.substr(i, 2), nullptr, 16)));
  }
  Cluster cluster({.n = 5, .k = 3, .packets = 2});
  cluster.lose_node(1);
  const RepairPlan plan = RepairPlan::deserialize(bytes);
  CHECK(plan.serialize() == bytes);
  cluster.carry_out(plan);
  CHECK(cluster.decodes_from({1, 3, 4}));
  CHECK(cluster.sound());
}

}  // namespace
}  // namespace regrow::test
