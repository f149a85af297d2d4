#include "base/cache.hpp"

#include <atomic>
#include <thread>

#include "repair/cluster.hpp"
#include "repair/planner.hpp"
#include "support/helpers.hpp"

namespace regrow {

struct CacheInternals {
  static void leave_locked(Cache& cache) { cache.locked_ = true; }
};

}  // namespace regrow

namespace regrow::test {
namespace {

// Copies of a plan share their parts.
bool is_same_plan(const RepairPlan& left, const RepairPlan& right) { return &left.notes() == &right.notes(); }

Inventory without_node(const CodeOptions& options, unsigned node) {
  Inventory inventory{Code(options)};
  inventory.lose_node(node);
  return inventory;
}

TEST_CASE("a state is planned once and whatever differs is planned anew") {
  const CodeOptions options{.n = 6, .k = 4};
  const Inventory inventory = without_node(options, 1);
  const RepairPlan plan = plan_repair(inventory);
  CHECK(is_same_plan(plan, plan_repair(without_node(options, 1))));
  CHECK(is_same_plan(plan, plan_repair(inventory, {.dry_run = true, .name = "another"})));

  for (const RepairOptions& other : {RepairOptions{.method = Method::search},
                                     {.skip = {0}},
                                     {.away = {0}},
                                     {.seed = 1},
                                     {.seed = std::uint64_t{1} << 32},
                                     {.refresh = true}}) {
    CHECK_FALSE(is_same_plan(plan, plan_repair(inventory, other)));
  }
  CHECK_FALSE(is_same_plan(plan_repair(inventory, {.skip = {0}}), plan_repair(inventory, {.away = {0}})));
  CHECK_FALSE(is_same_plan(plan, plan_repair(without_node(options, 2))));
  const CodeOptions other_code{.n = 6, .k = 4, .generator = Generator::jerasure};
  CHECK(plan_repair(without_node(other_code, 1)).code() == Code(other_code));

  Inventory scaled = inventory;
  Vector coefficients(16);
  for (const Element factor : {2, 3}) {
    coefficients[0] = factor;
    scaled.set(0, 0, coefficients);
    CHECK(plan_repair(scaled).fits(scaled, 0));
  }
}

TEST_CASE("a state is checked for weak packets once") {
  Inventory inventory = without_node({.n = 17, .k = 9, .packets = 8}, 5);
  plan_repair(inventory).apply(inventory);
  const auto questions_of_check = [&] {
    unsigned questions = 0;
    CHECK(inventory.weak_packets({.progress = [&](std::uint64_t, std::uint64_t) { return ++questions > 0; }})
              .empty());
    return questions;
  };
  CHECK(questions_of_check() > 1);
  CHECK(questions_of_check() == 1);
}

TEST_CASE("the cache forgets what was used longest ago and keeps nothing larger than itself") {
  Cache cache(350'000);
  std::vector<Element> made;
  for (const std::uint8_t question : Bytes{0, 1, 2, 0, 3, 0, 2, 1, 9, 9, 0}) {
    const auto make = [&] { return made.emplace_back(question); };
    const auto bytes_of = [](Element answer) -> std::size_t { return answer == 9 ? 400'000 : 100'000; };
    CHECK(*cache.get<Element>({question}, make, bytes_of) == question);
  }
  CHECK(made == std::vector<Element>{0, 1, 2, 3, 1, 9, 9});
}

TEST_CASE("answers of different types share the cache's bound and are never confused") {
  Cache cache(150'000);
  unsigned made = 0;
  const auto bytes_of = [](const auto&) { return std::size_t{100'000}; };
  const auto number = [&] {
    return cache.get<unsigned>(
        {7}, [&] { return ++made; }, bytes_of);
  };
  const std::weak_ptr<const unsigned> first = number();
  CHECK(*number() == 1);
  CHECK(*cache.get<std::string>(
            {7}, [] { return "text"; }, bytes_of) == "text");
  CHECK(first.expired());
  CHECK(*number() == 2);
  cache.clear();
  CHECK(*number() == 3);
}

// The child of a fork() finds the cache just so, if another thread was using it.
TEST_CASE("a cache whose lock is never released still answers") {
  Cache cache(1 << 20);
  unsigned made = 0;
  const auto ask = [&] {
    return *cache.get<unsigned>(
        {}, [&] { return ++made; }, [](unsigned) { return std::size_t{0}; });
  };
  CHECK(ask() == 1);
  CHECK(ask() == 1);
  CacheInternals::leave_locked(cache);
  CHECK(ask() == 2);
  CHECK(made == 2);
}

TEST_CASE("threads that share the cache get the plans that they would have made") {
  const CodeOptions options{.n = 7, .k = 4};
  std::atomic<unsigned> wrong = 0;
  const auto plan_each_node = [&] {
    for (unsigned round = 0; round < 50; ++round) {
      const Inventory inventory = without_node(options, round % 7);
      const RepairPlan plan = plan_repair(inventory);
      Inventory planned = inventory;
      plan.apply(planned);
      Inventory expected = inventory;
      apply_recipe(plan_recipe(inventory, {}), expected);
      wrong += vectors_of(planned) == vectors_of(expected) ? 0 : 1;
    }
  };
  std::thread other(plan_each_node);
  plan_each_node();
  other.join();
  CHECK(wrong == 0);
}

}  // namespace
}  // namespace regrow::test
