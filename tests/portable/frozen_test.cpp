#include <doctest/doctest.h>

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <future>
#include <iterator>
#include <regrow/regrow.hpp>

namespace regrow::test {
namespace {

namespace fs = std::filesystem;

Bytes bytes_of(const fs::path& path) {
  std::ifstream file(path, std::ios::binary);
  REQUIRE(file.is_open());
  return {std::istreambuf_iterator<char>(file), std::istreambuf_iterator<char>()};
}

std::vector<fs::path> entries_of(const fs::path& folder) {
  std::vector<fs::path> paths{fs::directory_iterator(folder), fs::directory_iterator()};
  std::sort(paths.begin(), paths.end());
  return paths;
}

/// In the order of the nodes, and of the units within each.
std::vector<Bytes> shards_of(const fs::path& store) {
  std::vector<Bytes> shards;
  for (unsigned node = 0; fs::exists(store / ("node-" + std::to_string(node))); ++node) {
    for (const fs::path& path : entries_of(store / ("node-" + std::to_string(node))))
      shards.push_back(bytes_of(path));
  }
  return shards;
}

void check_store(std::vector<Bytes> shards, const Bytes& original) {
  const Health health = verify(shards);
  REQUIRE(health.condition == Condition::healthy);
  const Code& code = health.files.at(0).file.code;
  const auto last_nodes = [&] { return std::span(shards).last(std::size_t{code.k()} * code.units()); };
  CHECK((decode(last_nodes()) == original));
  if (code.units() > 1) return;  // Buffers are repaired one to a node.

  for (const unsigned node : {0U, code.n() - 1}) {
    shards[node].clear();
    repair(shards);
  }
  CHECK(verify(shards).condition == Condition::healthy);
  CHECK((decode(last_nodes()) == original));
}

}  // namespace

TEST_CASE("the frozen shards of every format verify and decode and are repaired as buffers") {
  unsigned stores = 0;
  for (const fs::path& format : entries_of(REGROW_TEST_DATA)) {
    if (!format.filename().string().starts_with("format-")) continue;
    for (const fs::path& store : entries_of(format)) {
      if (!fs::exists(store / "node-0")) continue;
      INFO(store.string());
      check_store(shards_of(store), bytes_of(format / "original"));
      ++stores;
    }
  }
  CHECK(stores >= 40);
}

TEST_CASE("threads that repair and decode may come and go") {
  const fs::path format = fs::path(REGROW_TEST_DATA) / "format-2";
  const Bytes original = bytes_of(format / "original");
  const std::vector<Bytes> frozen = shards_of(format / "layered-8-fresh");
  const auto restore = [&](unsigned lost) {
    std::vector<Bytes> shards = frozen;
    shards[lost].clear();
    repair(shards, {}, {.threads = 2});
    return decode(std::span(shards).first(3), {.run = {.threads = 2}});
  };
  for (unsigned round = 0; round < 20; ++round) {
    std::future<Bytes> results[3];
    for (unsigned i = 0; i < 3; ++i) results[i] = std::async(std::launch::async, restore, i);
    for (auto& result : results) CHECK((result.get() == original));
  }
}

}  // namespace regrow::test
