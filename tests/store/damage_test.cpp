#include "store/commands.hpp"
#include "store/test_store.hpp"
#include "store/watched_files.hpp"

namespace regrow::test {
namespace {

// Three segments of 16-byte packets, so that every byte of a shard can be tried.
const StoreOptions tiny_store{.code = {.n = 4, .k = 2}, .size = 300, .packet_size = 16};

/// How many packet records have a byte in [begin, end).
std::uint64_t packets_touched(const Geometry& geometry, std::uint64_t begin, std::uint64_t end) {
  std::uint64_t count = 0;
  for (std::uint64_t segment = 0; segment < geometry.segments(); ++segment) {
    for (unsigned position = 1; position < geometry.records_per_segment(); ++position) {
      if (begin < geometry.record_offset(segment, position + 1) &&
          geometry.record_offset(segment, position) < end)
        ++count;
    }
  }
  return count;
}

/// Puts `damaged` in place of node 1's shard, and checks that just that is noticed and repaired.
void check_repaired(const TestStore& store, const Bytes& whole, const Bytes& damaged, std::uint64_t most_lost,
                    std::uint64_t least_lost) {
  store.write(1, 0, damaged);
  const Health health = store.verify();
  REQUIRE(health.condition == Condition::repairable);
  REQUIRE(health.lost_packets <= most_lost);
  REQUIRE(health.lost_packets >= least_lost);
  REQUIRE(store.decodes());
  REQUIRE(store.repair({.method = Method::conventional}).lost_packets == health.lost_packets);
  REQUIRE(store.read(1) == whole);
}

void cut_out(Bytes& bytes, std::uint64_t offset, std::uint64_t count) {
  const auto first = bytes.begin() + static_cast<std::ptrdiff_t>(offset);
  bytes.erase(first, first + static_cast<std::ptrdiff_t>(count));
}

void put_in(Bytes& bytes, std::uint64_t offset, const Bytes& more) {
  bytes.insert(bytes.begin() + static_cast<std::ptrdiff_t>(offset), more.begin(), more.end());
}

}  // namespace

TEST_CASE("any flipped byte of a shard is noticed and costs only the packet that it is in") {
  MemoryFileSystem files;
  const TestStore store(files, tiny_store);
  const Bytes whole = store.read(1);
  for (std::size_t offset = 0; offset < whole.size(); ++offset) {
    CAPTURE(offset);
    Bytes damaged = whole;
    damaged[offset] ^= 1 << offset % 8;
    const std::uint64_t touched = packets_touched(store.geometry, offset, offset + 1);
    check_repaired(store, whole, damaged, touched, touched);
  }
}

TEST_CASE("a shard cut at any length loses only the packets past the cut") {
  MemoryFileSystem files;
  const TestStore store(files, tiny_store);
  const Bytes whole = store.read(1);
  for (std::size_t length = 0; length < whole.size(); ++length) {
    CAPTURE(length);
    const std::uint64_t touched = packets_touched(store.geometry, length, whole.size());
    check_repaired(store, whole, Bytes(whole.data(), whole.data() + length), touched, touched);
  }
}

TEST_CASE("a byte inserted or dropped anywhere costs at most the packet that it is in") {
  MemoryFileSystem files;
  const TestStore store(files, tiny_store);
  const Bytes whole = store.read(1);
  for (std::size_t offset = 0; offset < whole.size(); ++offset) {
    CAPTURE(offset);
    Bytes longer = whole;
    put_in(longer, offset + 1, {0x5a});
    check_repaired(store, whole, longer, packets_touched(store.geometry, offset, offset + 1), 0);
    Bytes shorter = whole;
    cut_out(shorter, offset, 1);
    check_repaired(store, whole, shorter, packets_touched(store.geometry, offset, offset + 1), 0);
  }
}

TEST_CASE("runs of bytes that are dropped or written twice cost only the packets that they touch") {
  MemoryFileSystem files;
  const TestStore store(files, {.code = {.n = 4, .k = 2}, .size = 400'000, .packet_size = 4096});
  const Bytes whole = store.read(1);
  Random random(2);
  for (unsigned trial = 0; trial < 60; ++trial) {
    CAPTURE(trial);
    // Some runs are exactly as long as a record, so that a later head lands where another is expected.
    const std::size_t count =
        trial % 3 == 0 ? store.geometry.record_bytes(0, trial % 2) : 1 + random.below(150'000);
    const std::size_t offset = random.below(whole.size() - count);
    Bytes shorter = whole;
    cut_out(shorter, offset, count);
    check_repaired(store, whole, shorter, packets_touched(store.geometry, offset, offset + count), 0);
    Bytes longer = whole;
    put_in(longer, offset, Bytes(&whole[offset], &whole[offset + count]));
    check_repaired(store, whole, longer, 1, 0);
  }
}

TEST_CASE("with exactly k shards: shifted ones and ones with no header still decode") {
  MemoryFileSystem files;
  const TestStore store(files, tiny_store);
  Bytes shifted = store.read(2);
  put_in(shifted, 0, {1, 2, 3});
  store.write(2, 0, shifted);
  Bytes headless = store.read(3);
  cut_out(headless, 0, shard_header_bytes);
  headless.resize(headless.size() - shard_header_bytes);
  store.write(3, 0, headless);
  CHECK(decode_from(files, {store.folder(2), store.folder(3)}) == store.data);
  CHECK(store.verify().lost_packets == 0);
  CHECK(store.repair().sent_bytes == 0);
  store.check_whole();
}

TEST_CASE("records of a stored shard are not taken for those of the shard that stores it") {
  MemoryFileSystem files;
  const TestStore inner(files, tiny_store);
  const Bytes nested = inner.read(0);
  TestStore outer(files, {.code = {.n = 3, .k = 1}, .size = 0, .packet_size = 4096, .name = "g"});
  outer.data = nested;
  encode_to_store(files, outer.code, *memory_source(nested), outer.root, {.name = "g", .overwrite = true});
  Bytes damaged = outer.read(0);
  damaged.resize(damaged.size() - 1);
  cut_out(damaged, 0, shard_header_bytes + 200);
  outer.write(0, 0, damaged);
  CHECK(outer.repair().mended_nodes == std::vector<unsigned>{0});
  outer.check_whole();
  inner.check_whole();
}

TEST_CASE("an unreadable sector costs only the packets in it and its shard is written anew") {
  MemoryFileSystem memory;
  WatchedFiles files(memory);
  const TestStore store(files, {.code = {.n = 4, .k = 2}, .size = 60'000, .packet_size = 1024});
  const Bytes whole = store.read(1);
  for (std::uint64_t sector = 0; sector < whole.size(); sector += 512) {
    CAPTURE(sector);
    bool replaced = false;
    files.watcher = [&](const Event& event) {
      replaced |= event.action == Action::rename;
      if (!replaced && event.path == store.path(1) && event.offset < sector + 512 &&
          sector < event.offset + event.size) {
        throw Error(ErrorKind::io, "Input/output error");
      }
    };
    CHECK(store.verify().lost_packets == packets_touched(store.geometry, sector, sector + 512));
    CHECK(store.decodes());
    store.repair({.method = Method::conventional});
    CHECK(store.read(1) == whole);
  }
}

TEST_CASE("with exactly k shards and one flipped byte: the error names the segment and its bytes") {
  MemoryFileSystem files;
  const TestStore store(files, tiny_store);
  store.lose_node(0);
  store.lose_node(2);
  store.damage_packet(3, 1, 2);
  check_error(ErrorKind::unrecoverable, "segment 1, bytes 128-191 (range 128:64): 1 more packet",
              [&] { decode_from(files, {store.root}); });
  // It blames only the shards that are damaged.
  std::string message;
  try {
    store.decodes();
  } catch (const Error& error) {
    message = error.what();
  }
  CHECK(mentions({message}, store.path(3) + ": damaged or gone: 1 packet"));
  CHECK(!mentions({message}, store.path(1)));
  CHECK(decode_from(files, {store.root}, {.length = 128}) == Bytes(&store.data[0], &store.data[128]));
  CHECK(decode_from(files, {store.root}, {.offset = 256}) ==
        Bytes(store.data.begin() + 256, store.data.end()));

  // The other segments are repaired, and the lost one's packets are kept in case more turn up.
  const RepairSummary summary = store.repair();
  REQUIRE(summary.lost_ranges.size() == 1);
  CHECK(summary.lost_ranges[0].first_segment == 1);
  CHECK(summary.lost_ranges[0].packets_needed == 1);
  CHECK(store.verify().lost_packets == 9);
  store.damage_packet(3, 1, 2);
  store.repair();
  store.check_whole();
}

TEST_CASE("a file in which no stripe can be repaired is left exactly as it is") {
  MemoryFileSystem files;
  const TestStore store(files);
  for (const unsigned node : {0, 1, 2}) store.lose_node(node);
  const auto before = snapshot(files, store.root);
  CHECK(store.repair().lost_ranges.at(0).length == 3 * store.code.packets() * 64);
  CHECK(snapshot(files, store.root) == before);
}

TEST_CASE("a wrong packet with right checksums is found by its fingerprint") {
  for (const unsigned field : {8, 16, 32}) {
    MemoryFileSystem files;
    const TestStore store(files, {.code = {.n = 6, .k = 4, .field = field}});
    store.falsify_packet(0, 1, 2);
    store.falsify_packet(4, 1, 2);
    CHECK(store.decodes());
    const Health health = store.verify();
    CHECK(health.lost_packets == 2);
    CHECK(mentions(health.notes, "node-4/f.0.shard: wrong by fingerprint"));
    store.repair();
    store.check_whole();
  }
}

TEST_CASE("fingerprints that are lost on every node are worked out again") {
  MemoryFileSystem files;
  const TestStore store(files);
  const auto whole = snapshot(files, store.root);
  for (unsigned node = 0; node < 6; ++node) {
    for (const unsigned unit : {0, 1}) store.damage_table(node, unit, 1);
  }
  store.damage_packet(0, 1, 0);
  store.lose_node(3);
  CHECK(store.decodes());
  store.repair({.method = Method::conventional});
  CHECK(snapshot(files, store.root) == whole);
}

TEST_CASE("with no fingerprints left: the hash of the content still catches a wrong packet") {
  MemoryFileSystem files;
  const TestStore store(files, tiny_store);
  for (unsigned node = 0; node < 4; ++node) store.damage_table(node, 0, 0);
  store.falsify_packet(0, 0, 0);
  check_error(ErrorKind::unrecoverable, "hash of the original", [&] { decode_from(files, {store.root}); });
}

TEST_CASE("fingerprints are never worked out from a wrong packet which would condemn the right ones") {
  MemoryFileSystem files;
  const TestStore store(files, tiny_store);
  for (unsigned node = 0; node < 4; ++node) store.damage_table(node, 0, 0);
  store.falsify_packet(0, 0, 0);
  const auto before = snapshot(files, store.root);
  check_error(ErrorKind::invalid, "contradict one another", [&] { store.repair(); });
  CHECK(snapshot(files, store.root) == before);
  CHECK(decode_from(files, {store.folder(2), store.folder(3)}) == store.data);
}

TEST_CASE("a helper's packet that fails after planning leads to a new plan") {
  MemoryFileSystem memory;
  WatchedFiles files(memory);
  const TestStore store(files);
  store.lose(0, 0);
  const std::uint64_t victim = store.geometry.record_offset(1, 1);
  bool planned = false;
  bool replaced = false;
  files.watcher = [&](const Event& event) {
    planned |= event.action == Action::create;
    replaced |= event.action == Action::rename && event.to == store.path(5);
    if (planned && !replaced && event.path == store.path(5) && event.offset == victim) {
      throw Error(ErrorKind::io, "Input/output error");
    }
  };
  const RepairSummary summary = store.repair();
  CHECK(mentions(summary.notes, "planned again"));
  CHECK(summary.mended_nodes == std::vector<unsigned>{0, 5});
  store.check_whole();
}

TEST_CASE("a repair in place writes little more than what was lost") {
  MemoryFileSystem memory;
  WatchedFiles files(memory);
  const TestStore store(files, {.size = 2'000'000, .packet_size = 16384});
  store.damage_packet(2, 3, 1);
  store.damage_packet(4, 5, 3);
  std::uint64_t written = 0;
  files.watcher = [&](const Event& event) { written += event.action == Action::write ? event.size : 0; };
  CHECK(store.repair().lost_bytes == 2 * 16384);
  CHECK(written == 2 * store.geometry.record_bytes(0, 1));
  store.check_whole();
}

}  // namespace regrow::test
