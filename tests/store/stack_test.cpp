#include <pthread.h>

#include "store/test_store.hpp"

namespace regrow::test {
namespace {

// The manual promises this much, which is what musl gives a thread.
constexpr std::size_t promised_stack_bytes = std::size_t{128} << 10;

/// Runs `work` on a painted stack of its own, and returns how much of it was used.
std::size_t stack_used_by(std::function<void()> work) {
  constexpr std::uint8_t paint = 0xa5;
  Bytes stack(std::size_t{2} << 20, paint);
  pthread_attr_t attributes;
  REQUIRE(pthread_attr_init(&attributes) == 0);
  REQUIRE(pthread_attr_setstack(&attributes, stack.data(), stack.size()) == 0);
  const auto run = [](void* given) -> void* {
    (*static_cast<std::function<void()>*>(given))();
    return nullptr;
  };
  pthread_t thread{};
  REQUIRE(pthread_create(&thread, &attributes, run, &work) == 0);
  pthread_join(thread, nullptr);
  pthread_attr_destroy(&attributes);
  return stack.end() - std::ranges::find_if(stack, [](std::uint8_t byte) { return byte != paint; });
}

TEST_CASE("encoding and repairing and decoding a store fit in 128 KiB of stack") {
  const TemporaryFolder folder;
  for (const CodeOptions& code : {CodeOptions{.n = 14, .k = 10},
                                  {.n = 14, .k = 10, .depth = 3},
                                  {.n = 9, .k = 6, .field = 16},
                                  {.n = 6, .k = 4, .field = 32},
                                  {.n = 64, .k = 32, .generator = Generator::backblaze}}) {
    const std::size_t used = stack_used_by([&] {
      const TestStore store(disk(),
                            {.code = code, .size = 500'000, .packet_size = 4096, .root = folder / "store"});
      store.lose_node(1);
      repair_store(store.root, {}, {.threads = 1});
      store.lose_node(0);
      CHECK(store.decodes());
      std::filesystem::remove_all(store.root);
    });
    INFO("n=", code.n);
    CHECK(used <= promised_stack_bytes);
  }
}

}  // namespace
}  // namespace regrow::test
