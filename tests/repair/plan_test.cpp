#include "base/hash.hpp"
#include "base/wire.hpp"
#include "repair/cluster.hpp"
#include "support/helpers.hpp"

namespace regrow::test {
namespace {

// Searched once already, with two nodes damaged again.
Cluster damaged_cluster() {
  Cluster cluster({.n = 5, .k = 3, .packets = 3});
  cluster.lose(1, {0, 2});
  cluster.repair();
  cluster.lose(0, {0, 1});
  cluster.lose(3, {2});
  return cluster;
}

// Changes each byte in turn: as damage, which is refused, and as a forgery with a good checksum, which may
// be accepted but must then be safe to use.
template <class Use>
void check_every_changed_byte(const Bytes& document, const Use& use) {
  const std::size_t body = document.size() - checksum_bytes;
  for (std::size_t offset = 0; offset < body; ++offset) {
    check_error(ErrorKind::invalid, "", [&] { use(Bytes(document.data(), document.data() + offset)); });
    for (const unsigned change : {1, 2, 0x80}) {
      Bytes changed = document;
      changed[offset] ^= static_cast<std::uint8_t>(change);
      check_error(ErrorKind::invalid, "", [&] { use(changed); });
      store(changed.data() + body, hash64(ByteView(changed).first(body)));
      try {
        use(changed);
      } catch (const Error& error) {
        CHECK(error.kind() != ErrorKind::io);
      }
    }
  }
}

TEST_CASE("a node needs only its own report and the plan to learn its new coefficients") {
  Cluster cluster = damaged_cluster();
  const std::vector<Bytes> own_report{cluster.inventory().node_report(0)};
  const RepairPlan plan = cluster.repair();

  Inventory own = Inventory::from_reports(own_report);
  CHECK(own.is_lost(1, 1));
  CHECK(plan.fits(own, 0));
  CHECK_FALSE(plan.fits(own, 1));
  plan.apply(own, 0);
  CHECK(own.node_report(0) == cluster.inventory().node_report(0));
}

TEST_CASE("a stale plan is refused") {
  const Cluster cluster = damaged_cluster();
  Inventory inventory = cluster.inventory();
  const RepairPlan plan = plan_repair(inventory);
  inventory.lose(4, 0);
  check_error(ErrorKind::invalid, "node 4 has changed", [&] { plan.apply(inventory); });
  CHECK(inventory.is_lost(0, 0));
  CHECK_FALSE(plan.fits(Inventory(Code({.n = 3, .k = 2})), 4));
}

TEST_CASE("a plan that only some nodes applied leaves every rank") {
  Inventory inventory = damaged_cluster().inventory();
  plan_repair(inventory).apply(inventory, 3);
  CHECK(inventory.weak_packets().empty());
  CHECK(plan_repair(inventory).receivers() == std::vector<unsigned>{0});
}

TEST_CASE("an inventory with nothing lost has an empty plan") {
  const RepairPlan plan = RepairPlan::deserialize(plan_repair(Inventory(Code({.n = 3, .k = 3}))).serialize());
  CHECK(plan.senders().empty());
  CHECK(plan.receivers().empty());
  CHECK(plan.sent_packets() == 0);
}

TEST_CASE("reports that do not belong together are refused") {
  const Inventory inventory(Code({.n = 4, .k = 2}));
  const auto check = [](std::string_view words, const std::vector<Bytes>& reports) {
    check_error(ErrorKind::invalid, words, [&] { Inventory::from_reports(reports); });
  };
  check("at least one report", {});
  check("two reports of node 1", {inventory.node_report(1), inventory.node_report(1)});
  check("not that of the first",
        {inventory.node_report(1), Inventory(Code({.n = 5, .k = 2})).node_report(0)});
  check("not a regrow segment report", {plan_repair(inventory).serialize()});
}

TEST_CASE("no change to a report or a plan goes unnoticed or does harm") {
  const Cluster cluster = damaged_cluster();
  check_every_changed_byte(cluster.inventory().node_report(1), [](const Bytes& report) {
    Inventory::from_reports({&report, 1}).weak_packets();
  });
  check_every_changed_byte(plan_repair(cluster.inventory()).serialize(), [](const Bytes& bytes) {
    const RepairPlan plan = RepairPlan::deserialize(bytes);
    Packets stored(plan.code().packets(), Bytes(4));
    const Packets broadcasts(plan.sent_packets(), Bytes(4));
    for (unsigned node = 0; node < plan.code().n(); ++node) {
      Packets sent(plan.sent_packets(node), Bytes(4));
      plan.send(node, inputs_of(stored), outputs_of(sent), 4);
      plan.rebuild(node, inputs_of(broadcasts), outputs_of(stored), 4);
    }
  });
}

TEST_CASE("the steps refuse wrong buffers and indices") {
  Inventory inventory = damaged_cluster().inventory();
  const RepairPlan plan = plan_repair(inventory);
  const unsigned sender = plan.senders().back();
  Packets stored(3, Bytes(4));
  Packets sent(plan.sent_packets(sender), Bytes(4));
  const std::vector<const std::uint8_t*> nulls(3);
  check_error(ErrorKind::invalid, "3 packets of the node, not 0",
              [&] { plan.send(sender, {}, outputs_of(sent), 4); });
  check_error(ErrorKind::invalid, "broadcasts of the node, not 0",
              [&] { plan.send(sender, inputs_of(stored), {}, 4); });
  check_error(ErrorKind::invalid, "null", [&] { plan.send(sender, nulls, outputs_of(sent), 4); });
  check_error(ErrorKind::invalid, "broadcasts, not 0", [&] { plan.rebuild(0, {}, outputs_of(stored), 4); });
  check_error(ErrorKind::invalid, "no node 5", [&] { plan.sent_packets(5); });
  check_error(ErrorKind::invalid, "no slot 3", [&] { inventory.lose(0, 3); });
  check_error(ErrorKind::invalid, "9 coefficients, not 1",
              [&] { inventory.set(0, 0, std::vector<Element>{1}); });
  check_error(ErrorKind::invalid, "300", [&] { inventory.set(0, 0, std::vector<Element>(9, 300)); });
  check_error(ErrorKind::invalid, "no source packet 9",
              [&] { update_packets(inventory, 0, 9, stored[0].data(), outputs_of(stored), 4); });
}

TEST_CASE("a write to one source packet updates fresh and repaired packets in place") {
  const Cluster cluster = damaged_cluster();
  const Inventory& inventory = cluster.inventory();
  const Packets encoded = Cluster(cluster.code().options()).packets();
  const std::size_t bytes = encoded.front().size();
  for (unsigned written = 0; written < 9; ++written) {
    Packets source(encoded.begin(), encoded.begin() + 9);
    const Bytes change = random_bytes(bytes, written);
    for (std::size_t i = 0; i < bytes; ++i) source[written][i] ^= change[i];

    Packets packets = cluster.packets();
    const auto stored = outputs_of(packets);
    for (unsigned node = 0; node < 5; ++node) {
      update_packets(inventory, node, written, change.data(), Outputs(stored).subspan(3 * node, 3), bytes);
      for (unsigned slot = 0; slot < 3; ++slot) {
        const auto coefficients = inventory.coefficients(node, slot);
        const Bytes expected =
            coefficients.empty()
                ? Bytes(bytes, 0xA5)
                : reference_apply(Matrix(Field(8), 1, 9, coefficients), source, bytes).front();
        CHECK(packets[3 * node + slot] == expected);
      }
    }
  }
}

}  // namespace
}  // namespace regrow::test
