// A deep code that has lost packets all over, so that every node is a receiver.

#include <regrow/read_plan.hpp>

#include "base/cancellation.hpp"
#include "repair/cluster.hpp"
#include "support/helpers.hpp"

namespace regrow::test {
namespace {

std::vector<Place> lose_scattered_packets(Inventory& inventory, unsigned percent, Random& random) {
  std::vector<Place> lost;
  for (unsigned node = 0; node < inventory.code().n(); ++node) {
    for (unsigned slot = 0; slot < inventory.code().packets(); ++slot) {
      if (random.below(100U) >= percent) continue;
      inventory.lose(node, slot);
      lost.push_back({node, slot});
    }
  }
  return lost;
}

// Each receiver is shown neither its own broadcasts nor its lost packets.
void check_each_receiver(const RepairPlan& plan, const Packets& encoded) {
  const unsigned slots = plan.code().packets();
  const std::size_t bytes = encoded.front().size();
  const auto originals = inputs_of(encoded);
  Packets sent(plan.sent_packets(), Bytes(bytes));
  const auto broadcasts = outputs_of(sent);
  std::vector<unsigned> sender_of;
  for (const unsigned node : plan.senders()) {
    plan.send(node, Inputs(originals).subspan(node * slots, slots),
              Outputs(broadcasts).subspan(sender_of.size(), plan.sent_packets(node)), bytes);
    sender_of.resize(sender_of.size() + plan.sent_packets(node), node);
  }
  for (const unsigned node : plan.receivers()) {
    auto heard = inputs_of(sent);
    for (std::size_t i = 0; i < heard.size(); ++i) {
      if (sender_of[i] == node) heard[i] = nullptr;
    }
    const auto own = std::span(encoded).subspan(node * slots, slots);
    Packets stored(own.begin(), own.end());
    for (const unsigned slot : plan.slots_rebuilt(node)) stored[slot].assign(bytes, 0xA5);
    plan.rebuild(node, heard, outputs_of(stored), bytes);
    REQUIRE(std::ranges::equal(stored, own));
  }
}

TEST_CASE("every receiver of a scattered loss in a deep code rebuilds its very bytes") {
  Random random(1);
  for (const CodeOptions& options : {CodeOptions{.n = 9, .k = 6, .depth = 3},
                                     {.n = 8, .k = 4, .units = 3, .depth = 2},
                                     {.n = 14, .k = 10, .depth = 3}}) {
    const Code code(options);
    const Packets encoded = encode_all(code, random_packets(code.source_packets(), 8, random));
    for (const unsigned percent : {1, 2, 5, 10, 15}) {
      INFO("n = ", options.n, ", ", percent, "% lost");
      Inventory inventory(code);
      lose_scattered_packets(inventory, percent, random);
      const RepairPlan plan = RepairPlan::deserialize(plan_repair(inventory).serialize());
      check_each_receiver(plan, encoded);
      plan.apply(inventory);
      CHECK(plan_repair(inventory).receivers().empty());
    }
  }
}

// Progress is asked once for each fixed amount of counted work, so its questions measure that work.
TEST_CASE(
    "planning the repair of a scattered deep loss takes at most three times the work of planning its read") {
  Random random(2);
  Inventory inventory(Code({.n = 14, .k = 7, .depth = 3}));
  const std::vector<Place> lost = lose_scattered_packets(inventory, 10, random);
  unsigned questions = 0;
  const Progress count = [&](std::uint64_t, std::uint64_t) { return ++questions > 0; };
  cancellably(count, [&] { return plan_read(inventory, lost); });
  const unsigned of_read = std::exchange(questions, 0);
  CHECK(plan_repair(inventory, {}, {.progress = count}).receivers().size() == 14);
  CHECK(of_read >= 10);
  CHECK(questions >= of_read);
  CHECK(questions <= 3 * of_read);
}

}  // namespace
}  // namespace regrow::test
