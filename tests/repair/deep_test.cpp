// Exact repair of layered codes of every depth, byte for byte.

#include <cmath>
#include <regrow/repair.hpp>

#include "code/short_segment.hpp"
#include "repair/cluster.hpp"
#include "support/helpers.hpp"

namespace regrow::test {
namespace {

// Element d - 1 of `figures` is the traffic for a byte lost at depth d, as the manual rounds it.
void check_traffic(unsigned n, unsigned k, const std::vector<double>& figures) {
  for (unsigned depth = 1; depth <= figures.size(); ++depth) {
    INFO("(", n, ",", k, ") at depth ", depth);
    const ShortSegment segment({.n = n, .k = k, .depth = depth});
    double sent = 0;
    for (unsigned node = 0; node < n; ++node) {
      const RepairPlan plan = segment.repair(segment.without({&node, 1}));
      CHECK(plan.receivers() == std::vector{node});
      CHECK(plan.methods() == std::vector{Method::exact});
      CHECK(reads_of(plan) == plan.sent_packets());
      CHECK(plan.conventional_packets() == segment.code.source_packets());
      sent += plan.sent_packets();
    }
    CHECK(std::abs(sent / (n * segment.code.packets()) - figures[depth - 1]) < 0.00501);
  }
}

}  // namespace

TEST_CASE("each node of a deep code is rebuilt byte for byte and its reads are its traffic") {
  check_traffic(6, 4, {3, 2.83, 2.5});
  check_traffic(9, 6, {3.56, 3.11, 2.67});
  check_traffic(12, 8, {3.88, 3.25, 2.75});
  check_traffic(14, 10, {4.64, 3.89, 3.46, 3.25});
  check_traffic(16, 10, {3.65, 2.92, 2.5});
  check_traffic(20, 16, {7, 5.95, 5.35});
}

TEST_CASE("each node of a deep code of a hundred nodes is rebuilt byte for byte" *
          doctest::test_suite("long")) {
  check_traffic(104, 100, {40.61, 34.75});
}

TEST_CASE("any n - k nodes or a node with helpers away cost no more than conventional repair") {
  Random random(2);
  for (const CodeOptions& options :
       {CodeOptions{.n = 6, .k = 4, .depth = 3}, CodeOptions{.n = 9, .k = 6, .units = 2, .depth = 2},
        CodeOptions{.n = 5, .k = 1, .depth = 2}, CodeOptions{.n = 14, .k = 10, .depth = 1},
        CodeOptions{.n = 14, .k = 10, .depth = 2}, CodeOptions{.n = 14, .k = 10, .depth = 4}}) {
    const ShortSegment segment(options);
    for (unsigned trial = 0; trial < (options.depth == 4U ? 6 : 30); ++trial) {
      INFO("(", options.n, ",", options.k, ") at depth ", options.depth.value(), ", trial ", trial);
      std::vector<unsigned> lost = shuffled(options.n, random);
      lost.resize(2 + trial / 2 % (options.n - options.k - 1));
      const std::vector<unsigned> away(lost.begin() + 1, trial % 2 == 0 ? lost.end() : lost.begin() + 1);
      const RepairPlan plan = segment.repair(segment.without(lost), {.skip = away});
      CHECK(plan.receivers().size() == lost.size() - away.size());
      CHECK(plan.sent_packets() <= segment.code.source_packets());
      CHECK(plan.sent_packets() <= plan.conventional_packets());
    }
  }
}

TEST_CASE("at depth 1: no kind of loss sends more than it does in release 97c4634") {
  // Each is the sum over all ordered pairs of nodes, as that release plans it.
  struct Sums {
    unsigned n, k, both_lost, one_away, parts_lost;
  };
  for (const Sums& released :
       {Sums{9, 6, 1212, 1074, 888}, Sums{14, 10, 5884, 4996, 3604}, Sums{16, 10, 9792, 7736, 4831}}) {
    const Code code({.n = released.n, .k = released.k, .depth = 1});
    Sums sent{};
    for (unsigned pair = 0; pair < code.n() * code.n(); ++pair) {
      const unsigned first = pair / code.n();
      const unsigned second = pair % code.n();
      if (first == second) continue;
      Inventory whole(code);
      whole.lose_node(first);
      whole.lose_node(second);
      sent.both_lost += plan_repair(whole).sent_packets();
      sent.one_away += plan_repair(whole, {.skip = {second}}).sent_packets();
      Inventory parts(code);
      parts.lose(first, second % code.packets());
      parts.lose(first, (second + 1) % code.packets());
      parts.lose(second, first % code.packets());
      sent.parts_lost += plan_repair(parts).sent_packets();
    }
    CHECK(sent.both_lost <= released.both_lost);
    CHECK(sent.one_away <= released.one_away);
    CHECK(sent.parts_lost <= released.parts_lost);
  }
}

TEST_CASE("scattered losses of a deep code are repaired exactly round after round") {
  Random random(3);
  for (const CodeOptions& options :
       {CodeOptions{.n = 6, .k = 4, .depth = 3}, CodeOptions{.n = 9, .k = 6, .units = 2, .depth = 2},
        CodeOptions{.n = 8, .k = 4, .field = 16, .depth = 2}}) {
    Cluster cluster(options);
    for (unsigned round = 0; round < 40; ++round) {
      const std::vector<unsigned> nodes = shuffled(options.n, random);
      const unsigned most = round % 2 == 0 ? 2 : cluster.code().packets();
      for (const unsigned node : std::span(nodes).first(1 + random.below(options.n - options.k))) {
        cluster.lose_randomly(node, 1 + random.below(most), random);
      }
      const unsigned conventional =
          plan_repair(cluster.inventory(), {.method = Method::conventional}).sent_packets();
      const RepairPlan plan =
          cluster.repair({.method = round % 5 == 0 ? Method::conventional : Method::automatic});
      CHECK(plan.sent_packets() <= conventional);
      REQUIRE(cluster.pristine());
    }
    cluster.lose(1, {3});
    CHECK(cluster.repair().sent_packets() == options.k);
  }
}

TEST_CASE("a deep code holds only originals and its plans are small") {
  const ShortSegment segment({.n = 14, .k = 10, .depth = 4});
  Inventory inventory = segment.without(std::vector{3U});
  const RepairPlan plan = segment.repair(inventory, {.method = Method::search});
  CHECK(plan.notes().at(0).starts_with("repaired exactly"));
  CHECK(plan.serialize().size() < 4096);
  check_error(ErrorKind::invalid, "dense layout",
              [&] { plan_repair(inventory, {.method = Method::explicit_k2}); });
  check_error(ErrorKind::invalid, "only original",
              [&] { inventory.set(3, 0, segment.code.coefficients(3, 1)); });
  plan.apply(inventory);
  CHECK(inventory.is_original(3, 255));
  CHECK(plan_repair(inventory, {.refresh = true}).receivers().empty());
  check_error(ErrorKind::unrecoverable, "rank 2304", [&] {
    plan_repair(segment.without(std::vector{0U, 3U, 4U, 8U, 12U}));
  });
}

TEST_CASE("a write to one source packet of a deep code updates every node") {
  Random random(4);
  for (const unsigned field : {8, 16}) {
    ShortSegment segment({.n = 9, .k = 6, .units = 2, .field = field, .depth = 2});
    const unsigned slots = segment.code.packets();
    const unsigned written = random.below(segment.code.source_packets());
    const Bytes change = random_bytes(ShortSegment::bytes, field);
    Packets source(segment.encoded.begin(), segment.encoded.begin() + segment.code.source_packets());
    reference_add(field, 1, change, source[written].data());
    const auto stored = outputs_of(segment.encoded);
    for (unsigned node = 0; node < 9; ++node) {
      update_packets(Inventory(segment.code), node, written, change.data(),
                     Outputs(stored).subspan(std::size_t{node} * slots, slots), change.size());
    }
    CHECK(segment.encoded == encode_all(segment.code, source));
  }
}

TEST_CASE("a plan's matrices take the stored packets to the rebuilt ones") {
  Random random(5);
  for (const CodeOptions& options :
       {CodeOptions{.n = 4, .k = 2}, CodeOptions{.n = 7, .k = 4}, CodeOptions{.n = 7, .k = 4, .depth = 1},
        CodeOptions{.n = 7, .k = 4, .depth = 2}}) {
    Cluster cluster(options);
    const unsigned slots = cluster.code().packets();
    cluster.lose_randomly(1, slots - 1, random);
    const Packets before = cluster.packets();
    const auto stored_by = [&](unsigned node) {
      return Packets(before.begin() + node * slots, before.begin() + (node + 1) * slots);
    };
    const RepairPlan plan = cluster.repair();
    Packets heard;
    for (unsigned node = 0; node < options.n; ++node) {
      for (const Bytes& packet : reference_apply(plan.send_matrix(node), stored_by(node), before[0].size())) {
        heard.push_back(packet);
      }
    }
    CHECK(heard == cluster.last_broadcasts());
    for (const Bytes& packet : stored_by(1)) heard.push_back(packet);
    Packets rebuilt;
    for (const unsigned slot : plan.slots_rebuilt(1)) rebuilt.push_back(cluster.packets()[slots + slot]);
    CHECK(reference_apply(plan.rebuild_matrix(1), heard, before[0].size()) == rebuilt);
    CHECK(plan.rebuild_matrix(0).rows() == 0);
  }
}

}  // namespace regrow::test
