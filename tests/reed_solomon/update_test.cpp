#include <regrow/update_plan.hpp>

#include "reed_solomon/buffers.hpp"

namespace regrow::test {
namespace {

// What the nodes hold of this source, worked out from the inventory's coefficients. Lost packets are empty.
Packets held_packets(const Inventory& inventory, const Packets& source) {
  const Code& code = inventory.code();
  Packets packets = encode_all(code, source);
  for (unsigned packet = 0; packet < packets.size(); ++packet) {
    const unsigned node = packet / code.packets();
    const unsigned slot = packet % code.packets();
    if (inventory.is_original(node, slot)) continue;
    const std::span<const Element> row = inventory.coefficients(node, slot);
    packets[packet] =
        row.empty() ? Bytes()
                    : reference_apply(Matrix(code.field(), 1, row.size(), row), source, source[0].size())[0];
  }
  return packets;
}

void check_writes(const Inventory& inventory, Random& random) {
  constexpr std::size_t bytes = 36;
  const Code& code = inventory.code();
  Packets source = random_packets(code.source_packets(), bytes, random);
  Packets packets = held_packets(inventory, source);
  for (const unsigned count : {1, 3, 0}) {
    const Numbers written = some_of(code.source_packets(), count, random);
    const Packets changes = random_packets(count, bytes, random);
    for (unsigned i = 0; i < count; ++i) add_into(source[written[i]], changes[i]);
    const Packets expected = held_packets(inventory, source);

    std::vector<Place> changed;
    std::vector<std::uint8_t*> fetched;
    for (unsigned packet = 0; packet < packets.size(); ++packet) {
      if (packets[packet] == expected[packet]) continue;
      changed.push_back({packet / code.packets(), packet % code.packets()});
      fetched.push_back(packets[packet].data());
    }
    const UpdatePlan plan = plan_update(inventory, written);
    REQUIRE(plan.writes() == changed);
    plan.apply(inputs_of(changes), fetched, bytes);
    REQUIRE(packets == expected);
  }
}

TEST_CASE("a prepared update rewrites just the packets that a write changes in every layout") {
  const CodeOptions all[] = {{.n = 6, .k = 4, .packets = 4, .generator = Generator::jerasure},
                             {.n = 5, .k = 3, .packets = 2, .layout = Layout::dense},
                             {.n = 4, .k = 2, .packets = 3, .lose = 3, .beta = 1},
                             {.n = 6, .k = 4, .packets = 6, .field = 16, .layout = Layout::layered},
                             {.n = 6, .k = 4, .packets = 8, .depth = 2},
                             {.n = 14, .k = 10, .depth = 4}};
  Random random(1);
  for (const CodeOptions& options : all) {
    Inventory inventory{Code(options)};
    check_writes(inventory, random);
    inventory.lose_node(options.n - 1);
    check_writes(inventory, random);
    if (options.depth) continue;
    inventory = Inventory(inventory.code());
    inventory.lose_node(1);
    plan_repair(inventory, {.method = Method::search}).apply(inventory);
    check_writes(inventory, random);
  }
}

TEST_CASE("a prepared update refuses source packets that are not there or are listed twice") {
  const Inventory inventory(Code({.n = 4, .k = 2, .packets = 2}));
  check_error(ErrorKind::invalid, "no source packet 4", [&] { plan_update(inventory, Numbers{4}); });
  check_error(ErrorKind::invalid, "1 is listed twice", [&] { plan_update(inventory, Numbers{1, 1}); });
}

}  // namespace
}  // namespace regrow::test
