#include <memory>
#include <regrow/regrow.hpp>

#include "c/support.hpp"

namespace regrow::test {
namespace {

constexpr std::size_t packet_length = 66;

/// Destroys a C object, and lends its address to the function that makes it.
template <class Object, void (*destroy)(Object*)>
struct Owned {
  Owned() = default;
  Owned(const Owned&) = delete;
  Owned& operator=(const Owned&) = delete;
  ~Owned() { destroy(object); }
  operator Object*() const { return object; }

  Object* object = nullptr;
};
using CCoder = Owned<regrow_reed_solomon, regrow_reed_solomon_destroy>;
using CCode = Owned<regrow_code, regrow_code_destroy>;
using CInventory = Owned<regrow_inventory, regrow_inventory_destroy>;
using CReadPlan = Owned<regrow_read_plan, regrow_read_plan_destroy>;
using CRepairPlan = Owned<regrow_repair_plan, regrow_repair_plan_destroy>;

/// Random packets that lie end to end.
struct PacketTable {
  explicit PacketTable(std::size_t count) : bytes(random_bytes(count * packet_length, count)) {
    for (std::size_t i = 0; i < count; ++i) rows.push_back(&bytes[i * packet_length]);
  }
  void wipe(std::size_t first, std::size_t count) { std::fill_n(rows[first], count * packet_length, 0); }

  Bytes bytes;
  std::vector<std::uint8_t*> rows;
};

TEST_CASE("C's Reed-Solomon writes the bytes of C++'s with each generator and decodes them") {
  for (const auto& [given, generator] : {std::pair(REGROW_GENERATOR_AUTO, Generator::cauchy),
                                         std::pair(REGROW_GENERATOR_CAUCHY, Generator::cauchy),
                                         std::pair(REGROW_GENERATOR_JERASURE, Generator::jerasure),
                                         std::pair(REGROW_GENERATOR_BACKBLAZE, Generator::backblaze)}) {
    for (const unsigned field : {0, 16}) {
      PacketTable expected(8);
      ReedSolomon(8, 5, generator, std::max(field, 8U))
          .encode({expected.rows.data(), 5}, {&expected.rows[5], 3}, packet_length);
      CCoder coder;
      REQUIRE(regrow_reed_solomon_create(8, 5, given, field, &coder.object) == REGROW_OK);
      PacketTable stripe(8);
      REQUIRE(regrow_reed_solomon_encode(coder, stripe.rows.data(), &stripe.rows[5], packet_length) ==
              REGROW_OK);
      CHECK((stripe.bytes == expected.bytes));

      const unsigned lost[] = {6, 0, 3, 1};
      for (const unsigned buffer : {6, 0, 3}) stripe.wipe(buffer, 1);
      check_status(regrow_reed_solomon_decode(coder, stripe.rows.data(), lost, 4, packet_length),
                   REGROW_UNRECOVERABLE, "needs 5");
      REQUIRE(regrow_reed_solomon_decode(coder, stripe.rows.data(), lost, 3, packet_length) == REGROW_OK);
      CHECK((stripe.bytes == expected.bytes));

      const unsigned order[] = {0, 1, 2, 3, 4, 5, 6, 7};
      Owned<regrow_transform, regrow_transform_destroy> recovery;
      REQUIRE(regrow_reed_solomon_recovery(coder, order + 3, order, 3, &recovery.object) == REGROW_OK);
      stripe.wipe(0, 3);
      REQUIRE(regrow_transform_apply(recovery, &stripe.rows[3], stripe.rows.data(), packet_length) ==
              REGROW_OK);
      CHECK((stripe.bytes == expected.bytes));
    }
  }
}

/// Repairs one node by a plan that has travelled as bytes. Returns the packets that were sent.
unsigned repair_node(regrow_inventory* inventory, PacketTable& packets, unsigned slots, unsigned lost) {
  REQUIRE(regrow_inventory_lose_node(inventory, lost) == REGROW_OK);
  packets.wipe(lost * slots, slots);
  CRepairPlan made;
  CRepairPlan plan;
  CBuffers wire(1);
  REQUIRE(regrow_plan_repair(inventory, nullptr, &made.object, nullptr) == REGROW_OK);
  REQUIRE(regrow_repair_plan_serialize(made, wire.data()) == REGROW_OK);
  REQUIRE(regrow_repair_plan_deserialize(wire.data(), &plan.object) == REGROW_OK);

  PacketTable broadcasts(regrow_repair_plan_sent_packets(plan));
  std::size_t count = 0;
  const unsigned* senders = regrow_repair_plan_senders(plan, &count);
  std::uint8_t** next = broadcasts.rows.data();
  for (const unsigned node : std::span(senders, count)) {
    std::vector<const std::uint8_t*> stored(slots);
    const unsigned* read = regrow_repair_plan_slots_read_to_send(plan, node, &count);
    for (const unsigned slot : std::span(read, count)) stored[slot] = packets.rows[node * slots + slot];
    REQUIRE(regrow_repair_plan_send(plan, node, stored.data(), next, packet_length) == REGROW_OK);
    next += regrow_repair_plan_packets_sent_by(plan, node);
  }
  CHECK(*regrow_repair_plan_receivers(plan, nullptr) == lost);
  regrow_repair_plan_slots_rebuilt(plan, lost, &count);
  CHECK(count == slots);
  REQUIRE(regrow_repair_plan_rebuild(plan, lost, broadcasts.rows.data(), &packets.rows[lost * slots],
                                     packet_length) == REGROW_OK);
  CHECK(regrow_repair_plan_fits(plan, inventory, lost) == 1);
  REQUIRE(regrow_repair_plan_apply_node(plan, inventory, lost) == REGROW_OK);
  check_status(regrow_repair_plan_apply(plan, inventory), REGROW_INVALID, "stale");
  CHECK(regrow_repair_plan_conventional_packets(plan) == 4 * slots);
  return regrow_repair_plan_sent_packets(plan);
}

/// Reads the source from the reports of the last four nodes.
Bytes read_source(const regrow_inventory* inventory, const PacketTable& packets, unsigned slots) {
  CBuffers reports(6);
  for (unsigned node = 2; node < 6; ++node) {
    REQUIRE(regrow_inventory_node_report(inventory, node, &reports[node]) == REGROW_OK);
  }
  CInventory heard;
  REQUIRE(regrow_inventory_from_reports(reports.data(), 6, &heard.object) == REGROW_OK);
  CHECK((regrow_inventory_is_lost(heard, 1, 0) == 1 && regrow_inventory_is_lost(heard, 2, 0) == 0));
  std::vector<regrow_place> wanted(4 * slots);
  for (unsigned i = 0; i < wanted.size(); ++i) wanted[i] = {i / slots, i % slots};
  CReadPlan plan;
  REQUIRE(regrow_plan_read(heard, wanted.data(), wanted.size(), &plan.object) == REGROW_OK);
  std::size_t count = 0;
  const regrow_place* reads = regrow_read_plan_reads(plan, &count);
  std::vector<const std::uint8_t*> fetched(count);
  for (std::size_t i = 0; i < count; ++i) fetched[i] = packets.rows[reads[i].node * slots + reads[i].slot];
  PacketTable source(wanted.size());
  REQUIRE(regrow_read_plan_apply(plan, fetched.data(), source.rows.data(), packet_length) == REGROW_OK);
  return source.bytes;
}

TEST_CASE("C repairs every node of its own buffers at the bound by search and exactly and reads the source") {
  for (const unsigned depth : {0, 3}) {
    regrow_code_options options = c_code(6, 4);
    options.depth = depth;
    CCode code;
    REQUIRE(regrow_code_create(&options, &code.object, nullptr) == REGROW_OK);
    const unsigned slots = regrow_code_packets(code);
    const unsigned sources = regrow_code_source_packets(code);
    REQUIRE(regrow_code_describe(code, &options) == REGROW_OK);
    CHECK((options.depth == depth && options.packets == slots && options.field == 8));
    CHECK(regrow_code_coefficients(code, 1, 1)[slots + 1] == 1);

    PacketTable packets(6 * slots);
    REQUIRE(regrow_code_encode(code, packets.rows.data(), &packets.rows[sources], packet_length) ==
            REGROW_OK);
    const Bytes encoded = packets.bytes;
    packets.wipe(5 * slots, slots);
    REQUIRE(regrow_code_encode_node(code, 5, packets.rows.data(), &packets.rows[5 * slots], packet_length) ==
            REGROW_OK);
    CHECK((packets.bytes == encoded));

    CInventory inventory;
    REQUIRE(regrow_inventory_create(code, &inventory.object) == REGROW_OK);
    for (unsigned node = 0; node < 6; ++node)
      CHECK(2 * repair_node(inventory, packets, slots, node) == 5 * slots);
    CHECK((packets.bytes == encoded) == (depth != 0));
    CHECK(std::ranges::equal(read_source(inventory, packets, slots),
                             ByteView(encoded).first(sources * packet_length)));
  }
}

TEST_CASE("C plans around a node that is away and names it if nothing is known of it") {
  const regrow_code_options options = c_code(7, 4);
  CCode code;
  CInventory inventory;
  REQUIRE(regrow_code_create(&options, &code.object, nullptr) == REGROW_OK);
  REQUIRE(regrow_inventory_create(code, &inventory.object) == REGROW_OK);
  const unsigned away = 1;
  regrow_repair_options repair{};
  repair.away = &away;
  repair.away_count = 1;
  // Node 0 is lost, and then the packets of the node that is away are forgotten too.
  for (const unsigned node : {0, 1}) {
    REQUIRE(regrow_inventory_lose_node(inventory, node) == REGROW_OK);
    CRepairPlan plan;
    REQUIRE(regrow_plan_repair(inventory, &repair, &plan.object, nullptr) == REGROW_OK);
    CHECK(regrow_repair_plan_packets_sent_by(plan, away) == 0);
    CHECK(regrow_repair_plan_sent_packets(plan) == (node == 0 ? 15 : 24));
    std::size_t count = 0;
    const unsigned* assumed = regrow_repair_plan_assumed_nodes(plan, &count);
    CHECK(std::vector(assumed, assumed + count) == std::vector<unsigned>(node, away));
  }
}

TEST_CASE("C's calls on buffers refuse by name and leave their result null") {
  CCoder coder;
  check_status(regrow_reed_solomon_create(4, 5, REGROW_GENERATOR_AUTO, 8, &coder.object), REGROW_INVALID,
               "k is 5");
  check_status(regrow_reed_solomon_encode(coder, nullptr, nullptr, 1), REGROW_INVALID, "coder is null");
  REQUIRE(regrow_reed_solomon_create(4, 2, REGROW_GENERATOR_AUTO, 8, &coder.object) == REGROW_OK);
  PacketTable stripe(4);
  check_status(regrow_reed_solomon_encode(coder, stripe.rows.data(), nullptr, 1), REGROW_INVALID,
               "parity is null");
  check_status(regrow_reed_solomon_decode(coder, stripe.rows.data(), nullptr, 1, 1), REGROW_INVALID,
               "lost is null");

  const regrow_code_options options = c_code(3, 2);
  CCode code;
  CInventory inventory;
  CInventory copy;
  REQUIRE(regrow_code_create(&options, &code.object, nullptr) == REGROW_OK);
  REQUIRE(regrow_inventory_create(code, &inventory.object) == REGROW_OK);
  check_status(regrow_inventory_lose(inventory, 3, 0), REGROW_INVALID, "node");
  CHECK(regrow_code_coefficients(code, 3, 0) == nullptr);
  REQUIRE(regrow_inventory_copy(inventory, &copy.object) == REGROW_OK);
  for (const unsigned node : {0, 1}) REQUIRE(regrow_inventory_lose_node(copy, node) == REGROW_OK);
  unsigned rank = 0;
  REQUIRE(regrow_inventory_rank(copy, &rank) == REGROW_OK);
  CHECK(rank == regrow_code_packets(code));
  CHECK(regrow_inventory_is_original(inventory, 0, 0) == 1);

  const regrow_place wanted = {1, 0};
  CReadPlan read;
  CRepairPlan repair;
  check_status(regrow_plan_read(copy, &wanted, 1, &read.object), REGROW_UNRECOVERABLE, "node 1");
  check_status(regrow_plan_repair(copy, nullptr, &repair.object, nullptr), REGROW_UNRECOVERABLE, "packet");
  std::size_t count = 1;
  CHECK((regrow_read_plan_runs(read, &count) == nullptr && count == 0));
  REQUIRE(regrow_inventory_restore(copy, 1, 0) == REGROW_OK);
  CHECK(regrow_plan_read(copy, &wanted, 1, &read.object) == REGROW_OK);
}

}  // namespace
}  // namespace regrow::test
