// Codes whose ranks are only sampled, repaired with default options.

#include <cstring>
#include <fstream>
#include <iterator>

#include "repair/cluster.hpp"
#include "repair/model/signature.hpp"
#include "support/helpers.hpp"

namespace regrow::test {
namespace {

Inventory subtly_weakened() {
  std::ifstream file(REGROW_TEST_DATA "/weakened/subtle.reports", std::ios::binary);
  const Bytes bytes{std::istreambuf_iterator<char>(file), {}};
  std::vector<Bytes> reports;
  for (std::size_t at = 0; at < bytes.size(); at += 4 + reports.back().size()) {
    std::uint32_t length = 0;
    std::memcpy(&length, &bytes[at], 4);
    reports.emplace_back(bytes.data() + at + 4, bytes.data() + at + 4 + length);
  }
  return Inventory::from_reports(reports);
}

void lose_and_repair(Inventory& inventory, unsigned node) {
  inventory.lose_node(node);
  plan_repair(inventory).apply(inventory);
}

TEST_CASE("sampled repairs with one seed do not draw the same numbers") {
  Inventory inventory(Code({.n = 30, .k = 24, .sampled = true}));
  for (const unsigned node : {7, 18, 17}) lose_and_repair(inventory, node);
  const std::vector<Vector> vectors = vectors_of(inventory);
  CHECK(RankOracle(32, vectors).rank_without({5, 9, 10, 14, 21, 26}, 12) == 288);
  Random random(1);
  CHECK(failing_sets(inventory.code(), vectors, 100, random) == 0);
}

TEST_CASE("sampled repairs of one inventory that skip different nodes do not draw the same numbers") {
  Inventory damaged(Code({.n = 30, .k = 24, .packets = 5, .sampled = true}));
  damaged.lose_node(3);
  damaged.lose_node(4);
  Inventory both = damaged;
  plan_repair(damaged, {.method = Method::search, .skip = {4}}).apply(both, 3);
  plan_repair(damaged, {.method = Method::search, .skip = {3}}).apply(both, 4);
  std::vector<unsigned> others = first_numbers(30);
  others.erase(others.begin() + 3, others.begin() + 5);
  CHECK(RankOracle(32, vectors_of(both)).rank_without(others, 5) == 10);
}

TEST_CASE("new packets stay signed as blocks merge and those of old releases are not") {
  Inventory inventory(Code({.n = 30, .k = 24, .sampled = true}));
  lose_and_repair(inventory, 7);
  REQUIRE(independent_slots(inventory).size() == 2);
  for (const unsigned slot : {0, 1, 2, 9, 10, 11}) inventory.lose(20, slot);
  plan_repair(inventory).apply(inventory);
  REQUIRE(independent_slots(inventory).size() == 1);
  CHECK_FALSE(has_unsigned_packets(Block(inventory, first_numbers(12))));
  CHECK(has_unsigned_packets(Block(subtly_weakened(), first_numbers(8))));
}

TEST_CASE("a sample finds a copied node however the code is checked") {
  for (const CodeOptions& options :
       {CodeOptions{.n = 30, .k = 24, .packets = 2, .field = 16, .sampled = true},
        {.n = 40, .k = 20, .packets = 2, .sampled = true},
        {.n = 30, .k = 20, .packets = 3, .lose = 3, .beta = 1, .sampled = true}}) {
    CAPTURE(options.n);
    Inventory inventory{Code(options)};
    lose_and_repair(inventory, 0);
    CHECK(inventory.weak_packets().empty());
    for (const unsigned copy : {1, 2}) {
      for (unsigned slot = 0; slot < options.packets; ++slot)
        inventory.set(copy, slot, inventory.coefficients(0, slot));
    }
    CHECK_FALSE(inventory.weak_packets().empty());
  }
}

TEST_CASE("a weakness of one set in three thousand is found and mended" * doctest::test_suite("long")) {
  const std::vector<std::vector<unsigned>> known_to_fail{
      {0, 3, 4, 5}, {1, 2, 6, 9}, {2, 3, 9, 12}, {5, 7, 9, 12}};
  Inventory inventory = subtly_weakened();
  const RankOracle before(32, vectors_of(inventory));
  for (const auto& lost : known_to_fail) CHECK(before.rank_without(lost, 8) < 448);

  CHECK_FALSE(inventory.weak_packets().empty());
  plan_repair(inventory).apply(inventory);
  const RankOracle after(32, vectors_of(inventory));
  for (const auto& lost : known_to_fail) CHECK(after.rank_without(lost, 8) == 448);
  CHECK(inventory.weak_packets().empty());
}

}  // namespace
}  // namespace regrow::test
