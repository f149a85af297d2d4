// A program of its own, as it replaces the allocator.
#include <bit>
#include <cstdlib>
#include <new>
#include <regrow/reed_solomon.hpp>
#include <regrow/repair.hpp>

#include "code/encoded.hpp"
#include "support/helpers.hpp"

namespace {

std::size_t allocated = 0;
std::size_t freed = 0;

}  // namespace

[[gnu::noinline]] void* operator new(std::size_t size) {
  ++allocated;
  void* memory = std::malloc(size + 1);
  if (memory == nullptr) throw std::bad_alloc();
  return memory;
}
[[gnu::noinline]] void operator delete(void* memory) noexcept {
  freed += memory != nullptr ? 1 : 0;
  std::free(memory);
}
[[gnu::noinline]] void operator delete(void* memory, std::size_t) noexcept { operator delete(memory); }

namespace regrow::test {

TEST_CASE("after their first use: the calls that move bytes allocate nothing") {
  Random random(1);
  const Code code({.n = 6, .k = 4});
  Inventory inventory(code);
  inventory.lose(0, 1);
  inventory.lose(0, 2);
  const RepairPlan plan = plan_repair(inventory);
  Decoder decoder(code);
  for (unsigned packet = 8; packet < 24; ++packet) decoder.add(code.coefficients(packet / 4, packet % 4));

  const Packets from = random_packets(16, 100, random);
  Packets to = from;
  const auto inputs = inputs_of(from);
  const auto outputs = outputs_of(to);
  const auto allocations_to_move_bytes = [&] {
    const std::size_t before = allocated;
    code.encode(inputs, Outputs(outputs).first(8), 100);
    code.encode_node(5, inputs, Outputs(outputs).first(4), 100);
    decoder.decode(inputs, outputs, 100);
    plan.send(1, Inputs(inputs).first(4), Outputs(outputs).first(1), 100);
    plan.rebuild(0, Inputs(inputs).first(5), Outputs(outputs).first(4), 100);
    return allocated - before;
  };
  CHECK(allocations_to_move_bytes() > 0);
  CHECK(allocations_to_move_bytes() == 0);
}

TEST_CASE("one coder serves 100000 different losses and its memory stays flat") {
  Random random(2);
  const ReedSolomon coder(20, 10);
  const Packets whole = encode_all(coder.as_code(1), random_packets(10, 16, random));
  const auto decodes_without = [&](std::uint32_t set) {
    Packets buffers = whole;
    std::vector<unsigned> lost;
    for (unsigned buffer = 0; buffer < 20; ++buffer) {
      if ((set >> buffer & 1) == 0) continue;
      lost.push_back(buffer);
      std::ranges::fill(buffers[buffer], 0xA5);
    }
    coder.decode(outputs_of(buffers), lost, 16);
    return buffers == whole;
  };
  REQUIRE(decodes_without(1));

  const std::size_t live = allocated - freed;
  unsigned tried = 0;
  unsigned right = 0;
  // An odd stride visits no set twice.
  for (std::uint32_t set = 0; tried < 100'000; set = (set + 648'055) % (1U << 20)) {
    if (std::popcount(set) > 10) continue;
    ++tried;
    right += decodes_without(set) ? 1 : 0;
  }
  const std::size_t live_after = allocated - freed;
  CHECK(right == tried);
  CHECK(live_after == live);
}

}  // namespace regrow::test
