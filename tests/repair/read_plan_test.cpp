#include <regrow/read_plan.hpp>

#include "base/fail.hpp"
#include "repair/cluster.hpp"
#include "support/helpers.hpp"

namespace regrow::test {
namespace {

// What the plan makes of the packets in its runs, none of which may be lost.
Packets fetched_by(const ReadPlan& plan, const Inventory& inventory, const Packets& stored) {
  std::vector<Place> places;
  std::vector<const std::uint8_t*> inputs;
  for (const SlotRun& run : plan.runs()) {
    const bool could_be_joined = !places.empty() && places.back() == Place{run.node, run.first_slot - 1};
    REQUIRE_FALSE(could_be_joined);
    for (unsigned slot = run.first_slot; slot < run.first_slot + run.slots; ++slot) {
      if (!inventory.is_lost(run.node, slot)) places.push_back({run.node, slot});
      inputs.push_back(stored[run.node * inventory.code().packets() + slot].data());
    }
  }
  REQUIRE(places == plan.reads());
  CHECK(std::ranges::is_sorted(places, {}, [](Place place) { return std::pair(place.node, place.slot); }));
  Packets outputs(plan.transform().outputs(), Bytes(stored.front().size(), 0xA5));
  plan.transform().apply(inputs, outputs_of(outputs), stored.front().size());
  return outputs;
}

// Loses some whole nodes and some single packets, so that from none to most of the rest can be read.
void lose_at_random(Cluster& cluster, Random& random) {
  const Code& code = cluster.code();
  const unsigned parity = code.n() - code.k();
  if (random.below(4U) == 0) {
    // One slot of all nodes, and little else.
    const unsigned slot = random.below(code.packets());
    for (unsigned node = 0; node < code.n(); ++node) cluster.lose(node, {slot});
    return cluster.lose(random.below(code.n()), {random.below(code.packets())});
  }
  for (unsigned left = random.below(parity + 1); left > 0; --left) cluster.lose_node(random.below(code.n()));
  for (unsigned left = random.below(2 * parity * code.packets()); left > 0; --left) {
    cluster.lose(random.below(code.n()), {random.below(code.packets())});
  }
}

// By packet: whether its original adds nothing to the rank of what the payloads spell.
std::vector<bool> readable_by_rank(const Cluster& cluster, const Cluster& fresh) {
  std::vector<Vector> vectors = cluster.vectors();
  const std::size_t packets = vectors.size();
  std::vector<bool> chosen(packets, true);
  chosen.resize(2 * packets);
  for (const Vector& original : fresh.vectors()) vectors.push_back(original);
  const RankOracle oracle(cluster.code().field().width(), vectors);
  const unsigned rank = oracle.rank(chosen);
  CHECK(cluster.inventory().rank() == rank);
  std::vector<bool> readable(packets);
  for (std::size_t packet = 0; packet < packets; ++packet) {
    chosen[packets + packet] = true;
    readable[packet] = oracle.rank(chosen) == rank;
    chosen[packets + packet] = false;
  }
  return readable;
}

}  // namespace

TEST_CASE("plan_read reads what the survivors determine and refuses the rest by name") {
  Random random(1);
  for (const CodeOptions& options :
       {CodeOptions{.n = 6, .k = 4}, CodeOptions{.n = 4, .k = 2}, CodeOptions{.n = 4, .k = 1, .depth = 2},
        CodeOptions{.n = 7, .k = 4, .field = 16, .generator = Generator::jerasure},
        CodeOptions{.n = 4, .k = 2, .packets = 2, .lose = 2, .beta = 1},
        CodeOptions{.n = 5, .k = 4, .depth = 1}, CodeOptions{.n = 9, .k = 6, .units = 2, .depth = 1},
        CodeOptions{.n = 8, .k = 4, .depth = 1}, CodeOptions{.n = 6, .k = 4, .units = 2, .depth = 3},
        CodeOptions{.n = 8, .k = 5, .depth = 2}}) {
    const Cluster fresh(options);
    const Code& code = fresh.code();
    unsigned refused = 0;
    unsigned read_without_full_rank = 0;
    for (unsigned trial = 0; trial < 24; ++trial) {
      INFO("(", options.n, ",", options.k, ") at depth ", code.depth(), ", trial ", trial);
      Cluster cluster = fresh;
      for (unsigned round = 0; round < trial % 3; ++round) {
        cluster.lose_randomly(random.below(code.n()), code.options().lose.value(), random);
        cluster.repair({.method = Method::search, .seed = trial});
      }
      lose_at_random(cluster, random);
      const Inventory& inventory = cluster.inventory();
      const std::vector<bool> readable = readable_by_rank(cluster, fresh);

      std::vector<Place> some;
      Packets originals;
      for (const unsigned packet : shuffled(code.n() * code.packets(), random)) {
        const Place place{packet / code.packets(), packet % code.packets()};
        if (!readable[packet]) {
          std::vector<Place> wanted = some;
          wanted.push_back(place);
          check_error(ErrorKind::unrecoverable, concat("slot ", place.slot, " of node ", place.node),
                      [&] { plan_read(inventory, wanted); });
          ++refused;
          continue;
        }
        const ReadPlan plan = plan_read(inventory, {&place, 1});
        CHECK((fetched_by(plan, inventory, cluster.packets()) == Packets{fresh.packets()[packet]}));
        if (inventory.is_original(place.node, place.slot)) {
          CHECK(plan.reads() == std::vector{place});
        } else if (inventory.rank() < code.source_packets()) {
          ++read_without_full_rank;
        }
        // Some packets are left out, and some are asked for twice.
        some.insert(some.end(), random.below(3U), place);
        originals.resize(some.size(), fresh.packets()[packet]);
      }
      CHECK((fetched_by(plan_read(inventory, some), inventory, cluster.packets()) == originals));
    }
    CAPTURE(options.n);
    CHECK(refused > 0);
    if (code.layout() != Layout::dense && code.k() > 1 && code.packets() > 1)
      CHECK(read_without_full_rank > 0);
  }
}

TEST_CASE("one lost packet at n=14 k=10 takes at most 19 fetches at depth 1 and 25 at any depth") {
  Random random(2);
  for (unsigned depth = 1; depth <= 4; ++depth) {
    CAPTURE(depth);
    const Code code({.n = 14, .k = 10, .depth = depth});
    const Packets packets = encode_all(code, random_packets(code.source_packets(), 4, random));
    std::size_t most = 0;
    for (unsigned node = 0; node < 14; ++node) {
      Inventory without_node(code);
      without_node.lose_node(node);
      for (unsigned slot = 0; slot < code.packets(); slot += depth < 4 ? 1 : 17) {
        Inventory without_packet(code);
        without_packet.lose(node, slot);
        const Place place{node, slot};
        for (const Inventory* inventory : {&without_node, &without_packet}) {
          const ReadPlan plan = plan_read(*inventory, {&place, 1});
          REQUIRE(fetched_by(plan, *inventory, packets).front() == packets[node * code.packets() + slot]);
          most = std::max(most, plan.reads().size());
        }
      }
    }
    CHECK(most == std::vector<std::size_t>{19, 22, 25, 22}[depth - 1]);
  }
}

TEST_CASE("a packet of a stripe takes k fetches from nodes that are not marked lost") {
  Cluster cluster({.n = 14, .k = 10});
  cluster.lose_node(2);
  cluster.repair({.method = Method::search});
  Inventory inventory = cluster.inventory();
  inventory.lose_node(0);
  const std::vector<Place> wanted{{2, 5}};
  const ReadPlan plan = plan_read(inventory, wanted);
  CHECK(plan.reads().size() == 10);
  CHECK(plan.reads().front() == Place{1, 5});
  CHECK(fetched_by(plan, inventory, cluster.packets()).front() == Cluster({.n = 14, .k = 10}).packets()[21]);

  CHECK(plan_read(inventory, {}).reads().empty());
  check_error(ErrorKind::invalid, "no node 14", [&] { plan_read(inventory, std::vector<Place>{{14, 0}}); });
  check_error(ErrorKind::invalid, "no slot 8", [&] { plan_read(inventory, std::vector<Place>{{0, 8}}); });
}

TEST_CASE("wanted packets that are there serve before any other is fetched") {
  Random random(4);
  const Code code({.n = 5, .k = 2});
  const Packets packets = encode_all(code, random_packets(code.source_packets(), 4, random));
  Inventory inventory(code);
  inventory.lose_node(0);
  std::vector<Place> wanted{{0, 0}};
  for (unsigned i = 0; i < code.source_packets(); ++i)
    wanted.push_back({3 + i / code.packets(), i % code.packets()});
  const ReadPlan plan = plan_read(inventory, wanted);
  CHECK(plan.reads().size() == code.source_packets());
  CHECK(fetched_by(plan, inventory, packets).front() == packets.front());
}

TEST_CASE("a whole lost node of a deep code is read at the bound") {
  Random random(3);
  const Code code({.n = 14, .k = 10, .depth = 4});
  const Packets packets = encode_all(code, random_packets(code.source_packets(), 4, random));
  Inventory inventory(code);
  inventory.lose_node(3);
  std::vector<Place> wanted;
  for (unsigned slot = 0; slot < 256; ++slot) wanted.push_back({3, slot});
  const ReadPlan plan = plan_read(inventory, wanted);
  CHECK(plan.reads().size() == 13 * 64);
  CHECK(plan.runs().size() == 13);
  CHECK((fetched_by(plan, inventory, packets) == Packets(packets.begin() + 768, packets.begin() + 1024)));
}

}  // namespace regrow::test
