#include <fstream>
#include <regrow/store.hpp>
#include <sstream>

#include "base/fail.hpp"
#include "store/test_store.hpp"

namespace regrow::test {

TEST_CASE("buffers are encoded and verified and repaired and decoded with one call each") {
  const Bytes data = random_bytes(100'000, 1);
  std::vector<Bytes> shards = encode(Code({.n = 6, .k = 4}), data, {.packet_size = 1024});
  REQUIRE(shards.size() == 6);
  CHECK(decode({shards[5], shards[1], shards[4], shards[2]}) == data);
  CHECK(decode(shards, {.offset = 70'000, .length = 5}) == Bytes(&data[70'000], &data[70'005]));
  check_error(ErrorKind::unrecoverable, "4 more packets", [&] { decode({shards[0], shards[1], shards[2]}); });

  shards.pop_back();
  shards[1][5000] ^= 1;
  CHECK(verify(shards).condition == Condition::repairable);
  const RepairSummary summary = repair(shards);
  CHECK(summary.mended_nodes == std::vector<unsigned>{1, 5});
  CHECK(summary.sent_bytes < summary.conventional_bytes);
  CHECK(verify(shards).condition == Condition::healthy);
  CHECK(decode({shards[5], shards[1], shards[4], shards[2]}) == data);
}

TEST_CASE("the four steps work on buffers") {
  const Bytes data = random_bytes(9000, 2);
  std::vector<Bytes> shards = encode(Code({.n = 5, .k = 3}), data, {.packet_size = 256});
  shards[0].clear();
  shards[3].resize(shards[3].size() / 2);
  std::vector<Bytes> reports;
  reports.reserve(shards.size());
  for (const Bytes& shard : shards) reports.push_back(report(shard));
  const PlannedRepair planned = plan(reports);
  std::vector<Bytes> messages;
  messages.reserve(shards.size());
  for (const Bytes& shard : shards) messages.push_back(send(shard, planned.plan));

  const Bytes before = shards[3];
  check_error(ErrorKind::invalid, "is missing", [&] { rebuild(shards[3], 3, planned.plan, {messages[1]}); });
  check_error(ErrorKind::invalid, "is that of node 3",
              [&] { rebuild(shards[3], 0, planned.plan, messages); });
  CHECK(shards[3] == before);
  for (unsigned node = 0; node < 5; ++node) rebuild(shards[node], node, planned.plan, messages);
  CHECK(verify(shards).condition == Condition::healthy);
  CHECK(decode({shards[0], shards[3], shards[4]}) == data);
}

TEST_CASE("repair() refuses buffers that are out of order or of other data and changes none") {
  const Code code({.n = 4, .k = 2});
  std::vector<Bytes> shards = encode(code, random_bytes(500, 3));
  std::swap(shards[0], shards[1]);
  check_error(ErrorKind::invalid, "node 0 is that of node 1", [&] { repair(shards); });
  std::swap(shards[0], shards[1]);
  shards[2] = encode(code, random_bytes(500, 4))[2];
  const std::vector<Bytes> before = shards;
  check_error(ErrorKind::invalid, "foreign", [&] { repair(shards); });
  CHECK(shards == before);
  shards = {shards[0]};
  check_error(ErrorKind::unrecoverable, "bytes 252-499", [&] { repair(shards); });
  check_error(ErrorKind::unrecoverable, "no shard", [] { decode({}); });
  check_error(ErrorKind::invalid, "one unit", [] { encode(Code({.n = 4, .k = 2, .units = 2}), {}); });
}

TEST_CASE(
    "buffers that have lost both headers are known by their records and never taken for another node's") {
  const Bytes data = random_bytes(9000, 8);
  const std::vector<Bytes> whole = encode(Code({.n = 4, .k = 2}), data, {.packet_size = 256});
  std::vector<Bytes> shards{whole[0], {}, random_bytes(3000, 9), whole[3]};
  shards[3].front() ^= 1;
  shards[3].back() ^= 1;
  CHECK(decode(shards) == data);
  CHECK(mentions(verify(shards).notes, "shards[2] is no shard"));
  std::swap(shards[1], shards[3]);
  check_error(ErrorKind::invalid, "those of node 3", [&] { repair(shards); });
  std::swap(shards[1], shards[3]);
  repair(shards, {.method = Method::conventional});
  CHECK(shards == whole);
}

TEST_CASE("buffers are planned again if a helper's packet goes bad in the middle of a repair") {
  const Bytes data = random_bytes(9000, 10);
  const std::vector<Bytes> whole = encode(Code({.n = 4, .k = 2, .packets = 1}), data, {.packet_size = 256});
  unsigned planned_again = 0;
  for (unsigned moment = 0, calls = 1; moment < calls; ++moment) {
    std::vector<Bytes> shards{whole[0], whole[1], whole[2], {}};
    calls = 0;
    const Progress spoil = [&](std::uint64_t /*done*/, std::uint64_t /*total*/) {
      if (calls++ == moment) shards[0][shards[0].size() - shard_header_bytes - 1] ^= 1;
      return true;
    };
    const RepairSummary summary = repair(shards, {.method = Method::conventional}, {1, spoil});
    CHECK(shards[3] == whole[3]);
    if (!mentions(summary.notes, "a packet failed during the repair, so it was planned again")) continue;
    ++planned_again;
    CHECK(shards == whole);
    CHECK(summary.lost_packets == 18 + 1);
  }
  CHECK(planned_again > 10);
}

TEST_CASE("decoding into the caller's memory asks once for exactly the range") {
  const Bytes data = random_bytes(9000, 11);
  const std::vector<Bytes> shards = encode(Code({.n = 4, .k = 2}), data, {.packet_size = 256});
  std::vector<Bytes> asked;
  const auto allocate = [&](std::size_t bytes) { return asked.emplace_back(bytes).data(); };
  for (const std::uint64_t offset : {0, 8000, 9000})
    decode_into(std::span(shards).last(2), allocate, {.offset = offset});
  CHECK(asked == std::vector<Bytes>{data, Bytes(data.begin() + 8000, data.end()), {}});
  CHECK_THROWS_AS(decode_into(shards, [](std::size_t /*bytes*/) { return nullptr; }), std::bad_alloc);
}

TEST_CASE("files and streams go through a store and through the four steps") {
  const TemporaryFolder folder;
  const Bytes data = random_bytes(50'000, 5);
  write_file(disk(), folder / "in.bin", data);
  const Code code({.n = 4, .k = 2, .units = 2});
  CHECK(encode_file(code, folder / "in.bin", folder / "s").file.name == "in.bin");
  std::istringstream text("some text");
  CHECK(encode_stream(code, text, folder / "s", {.name = "text"}).file.size == 9);

  std::filesystem::remove_all(folder / "s/node-0");
  std::vector<Bytes> reports;
  for (unsigned node = 1; node < 4; ++node) reports.push_back(report_node(folder / concat("s/node-", node)));
  const Bytes repair_plan = plan(reports).plan;
  std::vector<std::filesystem::path> messages;
  for (unsigned node = 1; node < 4; ++node) {
    std::ofstream message(messages.emplace_back(folder / concat("message-", node)), std::ios::binary);
    send_node(folder / concat("s/node-", node), repair_plan, message);
  }
  rebuild_node(folder / "s/node-0", 0, repair_plan, messages);
  CHECK(verify_store(folder / "s").condition == Condition::healthy);

  std::filesystem::remove(folder / "s/node-3/in.bin.1.shard");
  CHECK(repair_store(folder / "s").mended_nodes == std::vector<unsigned>{3});
  const std::vector<std::filesystem::path> repaired{folder / "s/node-0", folder / "s/node-3"};
  decode_file(repaired, folder / "out", {.name = "in.bin"});
  CHECK(read_file(disk(), folder / "out") == data);
  check_error(ErrorKind::invalid, "exists already",
              [&] { decode_file(repaired, folder / "out", {.name = "text"}); });
  std::ostringstream restored;
  decode_stream(repaired, restored, {.name = "text"});
  CHECK(restored.str() == "some text");

  std::ifstream absent(folder / "absent");
  check_error(ErrorKind::io, "not open", [&] { encode_stream(code, absent, folder / "s"); });
}

TEST_CASE("if the input is written to during encode then the shards agree and the caller is told") {
  const TemporaryFolder folder;
  write_file(disk(), folder / "in", random_bytes(10'000, 7));
  const Progress meddle = [&](std::uint64_t done, std::uint64_t /*total*/) {
    if (done < 2000) disk().open(folder / "in", Access::update)->write_bytes(0, random_bytes(12'000, done));
    return true;
  };
  const FileSummary summary = encode_file(Code({.n = 4, .k = 2}), folder / "in", folder / "s",
                                          {.packet_size = 64, .run = {1, meddle}});
  CHECK(mentions(summary.notes, "the input changed"));
  CHECK(verify_store({folder / "s"}).condition == Condition::healthy);
  const Bytes stored = decode_from(disk(), {folder / "s/node-0", folder / "s/node-1"});
  CHECK(stored.size() == summary.file.size);
  CHECK(decode_from(disk(), {folder / "s/node-2", folder / "s/node-3"}) == stored);
}

TEST_CASE("progress rises to its total and cancelling at any call loses nothing") {
  const Bytes data = random_bytes(5000, 6);
  const Code code({.n = 6, .k = 4});
  std::vector<Bytes> damaged = encode(code, data, {.packet_size = 64});
  damaged[2].clear();
  const std::vector<std::function<void(const RunOptions&)>> calls{
      [&](const RunOptions& run) { encode(code, data, {.packet_size = 64, .run = run}); },
      [&](const RunOptions& run) { decode(damaged, {.run = run}); },
      [&](const RunOptions& run) { verify(damaged, run); },
      [&](const RunOptions& run) {
        std::vector<Bytes> shards = damaged;
        try {
          repair(shards, {}, run);
        } catch (const Error&) {
          CHECK(shards == damaged);
          throw;
        }
      }};
  for (const auto& call : calls) {
    std::vector<std::pair<std::uint64_t, std::uint64_t>> seen;
    call({1, [&](std::uint64_t done, std::uint64_t total) { return seen.emplace_back(done, total), true; }});
    REQUIRE(seen.size() > 2);
    CHECK(std::is_sorted(seen.begin(), seen.end()));
    CHECK(seen.back().first == seen.back().second);
    for (std::size_t allowed = 0; allowed < seen.size(); ++allowed) {
      std::size_t made = 0;
      const Progress stop = [&](std::uint64_t /*done*/, std::uint64_t /*total*/) { return made++ < allowed; };
      check_error(ErrorKind::cancelled, "cancelled", [&] { call({1, stop}); });
      CHECK(made == allowed + 1);
    }
  }
}

TEST_CASE("shards may be passed in any container") {
  const Bytes data = random_bytes(500, 1);
  std::vector<Bytes> shards = encode(Code({.n = 4, .k = 2}), data);
  CHECK(decode(std::span(shards).last(2)) == data);
  CHECK(decode(std::array<ByteView, 2>{shards[3], shards[0]}) == data);
  CHECK(decode({shards[1], shards[2]}) == data);
}

}  // namespace regrow::test
