#include <future>
#include <regrow/store.hpp>

#include "store/commands.hpp"
#include "store/test_store.hpp"

namespace regrow::test {

TEST_CASE("shards and repairs and messages are the same bytes at any thread count") {
  const Bytes data = random_bytes(600'001, 1);
  std::vector<std::vector<Bytes>> outcomes;
  for (const unsigned threads : {1, 2, 7}) {
    const RunOptions run{threads, [](std::uint64_t done, std::uint64_t total) { return done <= total; }};
    std::vector<Bytes> shards = encode(Code({.n = 6, .k = 4}), data, {.packet_size = 1024, .run = run});
    std::vector<Bytes>& outcome = outcomes.emplace_back(shards);
    shards[0].clear();
    shards[1].erase(shards[1].begin() + 20'000);
    for (std::size_t offset = 1000; offset < shards[4].size(); offset += 7001) shards[4][offset] ^= 1;
    CHECK(decode(shards, {.run = run}) == data);

    std::vector<Bytes> reports;
    reports.reserve(shards.size());
    for (const Bytes& shard : shards) reports.push_back(report(shard, run));
    outcome.push_back(plan(reports, {}, run).plan);
    outcome.push_back(send(shards[5], outcome.back(), run));
    repair(shards, {}, run);
    outcome.insert(outcome.end(), shards.begin(), shards.end());
    CHECK(verify(shards, run).condition == Condition::healthy);
  }
  CHECK(outcomes[0] == outcomes[1]);
  CHECK(outcomes[0] == outcomes[2]);
}

TEST_CASE("of two lost segments: every thread count names both and writes what comes before") {
  MemoryFileSystem files;
  const TestStore store(files, {.code = {.n = 3, .k = 3}, .size = 20'000});
  store.damage_packet(0, 9, 0);
  store.damage_packet(1, 11, 0);
  for (const unsigned threads : {1, 5}) {
    check_error(ErrorKind::unrecoverable, "would do\n  'f', segment 11,",
                [&] { decode_from(files, {store.root}, {.run = {threads}}); });
  }
}

TEST_CASE("commands that run at once on one store do not corrupt it") {
  const TemporaryFolder folder;
  const TestStore store(disk(), {.size = 40'000, .packet_size = 256, .root = folder / "store"});
  for (unsigned round = 0; round < 6; ++round) {
    store.lose(round, 0);
    store.damage_packet((round + 3) % 6, 2, 1);
    std::vector<std::future<bool>> commands;
    for (const std::uint64_t seed : {1, 2, 3}) {
      commands.push_back(std::async(std::launch::async,
                                    [&, seed] { return store.repair({.seed = seed}).lost_ranges.empty(); }));
      commands.push_back(std::async(std::launch::async, [&] { return store.decodes(); }));
    }
    for (unsigned encoder = 0; encoder < round % 3; ++encoder) {
      commands.push_back(std::async(std::launch::async, [&] {
        const EncodeOptions options{.name = store.name, .packet_size = 256, .overwrite = true};
        return encode_to_store(disk(), store.code, *memory_source(store.data), store.root, options)
            .notes.empty();
      }));
    }
    for (std::future<bool>& command : commands) CHECK(command.get());
    store.check_whole();
    CHECK(snapshot(disk(), store.root).size() == 12);
  }
}

}  // namespace regrow::test
