#include "store/commands.hpp"
#include "store/test_store.hpp"
#include "store/watched_files.hpp"

namespace regrow::test {
namespace {

/// Zeros, and then some other bytes.
class HugeSource final : public Source {
 public:
  HugeSource(std::uint64_t size, const Bytes& tail)
      : zeros_(size - tail.size()), tail_(memory_source(tail)) {}

  std::size_t read(std::span<std::uint8_t> into) override {
    const std::size_t count = std::min<std::uint64_t>(zeros_, into.size());
    std::memset(into.data(), 0, count);
    zeros_ -= count;
    return count + tail_->read(into.subspan(count));
  }

 private:
  std::uint64_t zeros_;
  std::unique_ptr<Source> tail_;
};

void damage_at_random(const TestStore& store, unsigned node, Random& random) {
  const unsigned unit = random.below(store.code.units());
  if (store.files.kind(store.path(node, unit)) == PathKind::missing) return;
  Bytes shard = store.read(node, unit);
  if (shard.empty()) return;
  const auto place = shard.begin() + random.below(std::ssize(shard));
  const auto end = place + random.below(std::min<std::ptrdiff_t>(shard.end() - place, 600)) + 1;
  switch (random.below(8)) {
    case 0:
      return store.lose(node, unit);
    case 1:
      return store.lose_node(node);
    case 2:
      shard.erase(place, shard.end());
      break;
    case 3:
      shard.erase(place, end);
      break;
    case 4:
      shard.insert(place, random.below(std::size_t{50}) + 1, 0x52);
      break;
    case 5:
      std::fill(place, end, 0);
      break;
    default:
      *place ^= 0x10;
  }
  store.write(node, unit, shard);
}

}  // namespace

TEST_CASE("tiny files and files at the edge of a segment keep their bytes and their length") {
  for (const unsigned field : {8, 16, 32}) {
    for (const std::size_t size : {0, 1, 9, 10, 11, 639, 640, 641, 1280}) {
      INFO(size, " bytes in GF(2^", field, ")");
      MemoryFileSystem files;
      const TestStore store(files,
                            {.code = {.n = 11, .k = 10, .field = field}, .size = size, .packet_size = 32});
      store.lose_node(0);
      CHECK(store.verify().condition == Condition::repairable);
      store.repair();
      store.check_whole();
    }
  }
}

TEST_CASE("a file that ends in zeros keeps them") {
  MemoryFileSystem files;
  Bytes data(1000);
  data[0] = 1;
  encode_to_store(files, Code({.n = 5, .k = 3}), *memory_source(data), "store", {});
  CHECK(decode_from(files, {"store/node-2", "store/node-3", "store/node-4"}) == data);
}

TEST_CASE("codes at the edges and off minimum storage are stored and repaired and decoded") {
  const std::vector<CodeOptions> codes{{.n = 3, .k = 1},
                                       {.n = 5, .k = 4},
                                       {.n = 7, .k = 2},
                                       {.n = 6, .k = 3, .layout = Layout::dense},
                                       {.n = 6, .k = 4, .generator = Generator::jerasure},
                                       {.n = 4, .k = 3, .packets = 2, .r = 2, .lose = 1, .beta = 1},
                                       {.n = 5, .k = 3, .packets = 4, .lose = 4, .beta = 1}};
  for (const CodeOptions& code : codes) {
    INFO("(", code.n, ",", code.k, ")");
    MemoryFileSystem files;
    const TestStore store(files, {.code = code, .size = 1500, .packet_size = 32});
    for (unsigned node = code.n; node-- > 0;) {
      store.lose_node(node);
      CHECK(store.decodes());
      store.repair();
      store.check_whole();
    }
  }
}

TEST_CASE("with k = n a file is stored: and any loss is beyond repair") {
  MemoryFileSystem files;
  const TestStore store(files, {.code = {.n = 3, .k = 3}});
  store.check_whole();
  store.damage_packet(1, 0, 0);
  CHECK(store.verify().condition == Condition::unrecoverable);
}

TEST_CASE("codes of 255 to 257 nodes work and say that their repair is conventional" *
          doctest::test_suite("long")) {
  for (const unsigned n : {255, 256, 257}) {
    MemoryFileSystem files;
    const TestStore store(files, {.code = {.n = n, .k = 200}, .size = 20'000, .packet_size = 32});
    store.lose_node(7);
    store.lose_node(n - 1);
    CHECK(store.decodes());
    const RepairSummary summary = store.repair();
    CHECK(summary.methods == std::vector{Method::conventional});
    CHECK(mentions(summary.notes, "conventional"));
    CHECK(store.verify().condition == Condition::healthy);
  }
}

TEST_CASE("a range is read from its own segments alone") {
  MemoryFileSystem memory;
  WatchedFiles files(memory);
  const TestStore store(files, {.size = 10'000});
  store.lose_node(1);
  Random random(3);
  for (unsigned trial = 0; trial < 100; ++trial) {
    const std::size_t offset = random.below(store.data.size() + 1);
    const std::size_t length = random.below(2500);
    const std::size_t end = std::min(offset + length, store.data.size());
    files.watcher = [&](const Event& event) {
      if (event.size == shard_header_bytes) return;
      CHECK(event.offset >= store.geometry.record_offset(offset / 1024, 0));
      CHECK(event.offset < store.geometry.record_offset((end - 1) / 1024 + 1, 0));
    };
    CHECK(decode_from(files, {store.root}, {.offset = offset, .length = length}) ==
          Bytes(store.data.data() + offset, store.data.data() + end));
  }
  files.watcher = {};
  check_error(ErrorKind::invalid, "past the end",
              [&] { decode_from(files, {store.root}, {.offset = 10'001}); });
}

TEST_CASE("500 rounds of mixed damage on real files lose nothing") {
  const TemporaryFolder folder;
  const TestStore store(disk(),
                        {.code = {.n = 7, .k = 4, .units = 2}, .size = 4000, .root = folder / "store"});
  Random random(2026);
  for (unsigned round = 1; round <= 500; ++round) {
    CAPTURE(round);
    std::vector<unsigned> nodes{0, 1, 2, 3, 4, 5, 6};
    random.shuffle(nodes);
    for (unsigned hit = random.below(5U); hit < 5; ++hit) damage_at_random(store, nodes[hit % 3], random);
    REQUIRE(store.decodes());
    // Now and then a node is away for the first attempt, or the method is not the usual one.
    if (round % 7 == 0) store.repair({.skip = {nodes[1]}});
    REQUIRE(store.repair({.method = round % 5 == 0 ? Method::conventional : Method::automatic, .seed = round})
                .lost_ranges.empty());
    if (round % 10 == 0) store.check_whole();
  }
}

TEST_CASE("a file of 4 GiB and a byte that is damaged near its end is repaired" *
          doctest::test_suite("long")) {
  const TemporaryFolder folder;
  WatchedFiles files(disk());
  files.skip_zeros = true;
  const std::uint64_t size = (std::uint64_t{4} << 30) + 1;
  const Bytes tail = random_bytes(3 << 20, 4);
  HugeSource source(size, tail);
  // With k = 1 the shards too are longer than 4 GiB.
  const Code code({.n = 2, .k = 1});
  const FileInfo file = encode_to_store(files, code, source, folder / "s", {.packet_size = 4 << 20}).file;
  CHECK(file.size == size);
  files.open(folder / "s/node-0/data.0.shard", Access::update)->resize(file.shard_bytes - 2000);
  CHECK(repair_in_process(files, folder / "s", {}, {}).lost_packets == 3);
  CHECK(decode_from(files, {folder / "s/node-0"}, {.offset = size - tail.size()}) == tail);
}

}  // namespace regrow::test
