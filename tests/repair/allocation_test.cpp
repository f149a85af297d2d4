// A program of its own, as it replaces the allocator.
#include <bit>
#include <cstdlib>
#include <new>
#include <regrow/reed_solomon.hpp>
#include <regrow/repair.hpp>

#if defined(__APPLE__)
#include <malloc/malloc.h>
#else
#include <malloc.h>
#endif

#include "base/cache.hpp"
#include "code/encoded.hpp"
#include "repair/planner.hpp"
#include "repair/prepared_plan.hpp"
#include "support/helpers.hpp"

namespace {

std::size_t allocated = 0;
std::size_t freed = 0;
std::size_t live_bytes = 0;

// The allocator is asked, as a runtime library may free what this program allocated, or the reverse.
std::size_t size_of_block(void* memory) {
#if defined(_WIN32)
  return _msize(memory);
#elif defined(__APPLE__)
  return malloc_size(memory);
#else
  return malloc_usable_size(memory);
#endif
}

}  // namespace

[[gnu::noinline]] void* operator new(std::size_t size) {
  void* memory = std::malloc(size + 1);
  if (memory == nullptr) throw std::bad_alloc();
  ++allocated;
  live_bytes += size_of_block(memory);
  return memory;
}
[[gnu::noinline]] void operator delete(void* memory) noexcept {
  if (memory == nullptr) return;
  ++freed;
  live_bytes -= size_of_block(memory);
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

TEST_CASE("the cache keeps no more than its 32 MiB however large the codes that were planned for") {
  process_cache().clear();
  const std::size_t before = live_bytes;
  for (const CodeOptions& options :
       {CodeOptions{.n = 14, .k = 10, .depth = 4}, {.n = 8, .k = 4, .depth = 5}}) {
    for (unsigned node = 0; node < 4; ++node) {
      Inventory inventory{Code(options)};
      inventory.lose_node(node);
      plan_repair(inventory);
      // The code makes its matrix only now, when the plan is in the cache already.
      CHECK_FALSE(inventory.coefficients(options.n - 1, 0).empty());
    }
    CHECK(live_bytes - before <= most_cached_bytes);
  }
  CHECK(live_bytes > before);
}

TEST_CASE("a plan tells the cache of all the memory that it keeps") {
  Random random(3);
  for (const CodeOptions& options : {CodeOptions{.n = 4, .k = 2},
                                     {.n = 9, .k = 6},
                                     {.n = 9, .k = 6, .field = 16, .layout = Layout::dense},
                                     {.n = 30, .k = 20, .packets = 4, .sampled = true},
                                     {.n = 200, .k = 150, .packets = 2},
                                     {.n = 9, .k = 6, .units = 2, .depth = 2},
                                     {.n = 9, .k = 6, .field = 16, .depth = 3},
                                     {.n = 14, .k = 10, .depth = 4}}) {
    for (const unsigned scattered_percent : {0, 2, 8}) {
      INFO("n = ", options.n, ", ", scattered_percent, "% lost");
      Inventory inventory{Code(options)};
      const Code& code = inventory.code();
      inventory.lose_node(1);
      for (unsigned packet = 0; packet < code.n() * code.packets(); ++packet) {
        if (random.below(100U) < scattered_percent)
          inventory.lose(packet / code.packets(), packet % code.packets());
      }
      auto plan = std::make_unique<PreparedPlan>(code, plan_recipe(inventory, {}),
                                                 std::vector<std::uint64_t>(code.n()), std::vector<Matrix>());
      const std::size_t told = sizeof(PreparedPlan) + plan->memory_bytes;
      const std::size_t with_plan = live_bytes;
      plan.reset();
      CHECK(with_plan - live_bytes <= told);
    }
  }
}

}  // namespace regrow::test
