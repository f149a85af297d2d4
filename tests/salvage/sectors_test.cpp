#include <regrow/shards.hpp>

#include "salvage/damaged_store.hpp"
#include "store/watched_files.hpp"

namespace regrow::test {
namespace {

const StoreOptions six_nodes{.code = {.n = 6, .k = 4, .packets = 2}, .size = 20'000, .packet_size = 1024};
const RepairOptions originals{.method = Method::conventional};

/// One more packet of a stripe than it can spare, each at its own offset.
void spoil_stripe(const TestStore& store, std::uint64_t segment, unsigned slot) {
  for (unsigned node = 0; node <= store.code.n() - store.code.k(); ++node) {
    spoil(store, node, segment, slot, 100 + 150 * node, 100);
  }
}

void spoil_every_packet(const TestStore& store, std::uint64_t segment) {
  const std::size_t share = store.geometry.packet_bytes(segment) / store.code.n();
  for (unsigned node = 0; node < store.code.n(); ++node) {
    for (unsigned slot = 0; slot < store.code.packets(); ++slot) {
      spoil(store, node, segment, slot, node * share, share / 2);
    }
  }
}

}  // namespace

TEST_CASE("a bad sector in each of five packets of a stripe loses nothing") {
  MemoryFileSystem files;
  const TestStore store(files,
                        {.code = {.n = 14, .k = 10, .units = 4}, .size = 10 << 20, .packet_size = 65536});
  const auto whole = snapshot(files, store.root);
  for (unsigned node = 0; node < 5; ++node) {
    overwrite(store, 2 * node, 1, (payload_start(store, 0, 6) / 4096 + 1 + 3 * node) * 4096, Bytes(4096));
  }
  CHECK(store.verify().lost_packets == 5);
  CHECK(store.repair({.dry_run = true}).lost_packets == 5);
  CHECK(check_salvage(store).empty());
  CHECK((snapshot(files, store.root) == whole));
}

TEST_CASE("100 MiB with one sector in 200 zeroed loses nothing" * doctest::test_suite("long")) {
  MemoryFileSystem files;
  const TestStore store(files,
                        {.code = {.n = 14, .k = 10, .units = 4}, .size = 100 << 20, .packet_size = 65536});
  Random random(5);
  for (unsigned shard = 0; shard < 14 * 4; ++shard) {
    for (std::uint64_t offset = 0; offset < store.geometry.shard_bytes(); offset += 4096) {
      if (random.below(200) == 0) overwrite(store, shard / 4, shard % 4, offset, Bytes(4096));
    }
  }
  CHECK(mentions(store.repair({.method = Method::conventional, .dry_run = true}).notes, "were located"));
  CHECK(check_salvage(store).empty());
}

TEST_CASE("errors are located in every layout and field both fresh and after searched repairs") {
  for (const CodeOptions& code :
       std::vector<CodeOptions>{{.n = 6, .k = 4, .units = 2},
                                {.n = 6, .k = 4, .layout = Layout::dense},
                                {.n = 7, .k = 4, .field = 16},
                                {.n = 5, .k = 3, .field = 32},
                                {.n = 6, .k = 3, .generator = Generator::jerasure},
                                {.n = 6, .k = 4, .layout = Layout::layered},
                                {.n = 5, .k = 3, .packets = 4, .lose = 4, .beta = 1}}) {
    for (const unsigned repairs : {0, 3}) {
      CAPTURE(code.n);
      CAPTURE(repairs);
      MemoryFileSystem files;
      const TestStore store(files, {.code = code, .size = 40'000, .packet_size = 1024});
      for (unsigned node = 0; node < repairs; ++node) {
        store.lose_node(node);
        store.repair({.method = Method::search});
      }
      const auto whole = snapshot(files, store.root);
      spoil_every_packet(store, 0);
      CHECK(check_salvage(store).empty());
      CHECK((snapshot(files, store.root) == whole));
    }
  }
}

TEST_CASE("errors are located in the frozen shards of format 1") {
  const std::string frozen = REGROW_TEST_DATA "/format-1/";
  const Bytes original = read_file(disk(), frozen + "original");
  for (const char* name : {"dense-8-repaired", "interleaved-8-fresh", "interleaved-16-repaired"}) {
    CAPTURE(name);
    std::vector<Bytes> whole;
    for (const auto& [path, shard] : snapshot(disk(), frozen + name)) whole.push_back(shard);
    const FileInfo file = verify(whole).files.at(0).file;
    const Geometry geometry(file.code, file.packet_size, file.size);
    std::vector<Bytes> shards = whole;
    for (unsigned node = 0; node < 4; ++node) {
      for (unsigned slot = 0; slot < file.code.packets(); ++slot) {
        shards[node][geometry.record_offset(0, slot + 2) - 1 - 8 * node - 2 * slot] ^=
            static_cast<std::uint8_t>(1 + slot);
      }
    }
    CHECK(verify(shards).condition == Condition::repairable);
    CHECK((decode(shards) == original));
    repair(shards);
    CHECK((shards == whole));
  }
}

TEST_CASE("a packet whose head is hit is at worst an erasure") {
  for (const bool searched : {false, true}) {
    CAPTURE(searched);
    MemoryFileSystem files;
    const TestStore store(files,
                          {.code = {.n = 7, .k = 4, .packets = 3}, .size = 30'000, .packet_size = 1024});
    store.lose_node(6);
    store.repair({.method = searched ? Method::search : Method::conventional});
    for (unsigned slot = 0; slot < 3; ++slot) {
      overwrite(store, 6, 0, record_start(store, 1, slot), Bytes(100));
      spoil_stripe(store, 1, slot);
    }
    CHECK(check_salvage(store).empty());
    store.check_whole();
  }
}

TEST_CASE("an original packet whose head is hit is corrected like any other") {
  MemoryFileSystem files;
  const TestStore store(files, six_nodes);
  const auto whole = snapshot(files, store.root);
  store.lose_node(4);
  store.lose_node(5);
  overwrite(store, 1, 0, record_start(store, 1, 0), Bytes(52));
  CHECK(check_salvage(store, originals).empty());
  CHECK((snapshot(files, store.root) == whole));
}

TEST_CASE(
    "packets that are wrong by fingerprint alone or shifted or cut short or without a table are corrected") {
  MemoryFileSystem files;
  const TestStore store(files, six_nodes);
  const auto whole = snapshot(files, store.root);
  spoil(store, 0, 1, 1, 10, 100);
  spoil(store, 1, 1, 1, 200, 100);
  SUBCASE("wrong by fingerprint") { store.falsify_packet(2, 1, 1); }
  SUBCASE("shifted") {
    spoil(store, 2, 1, 1, 400, 100);
    Bytes shard = store.read(2);
    shard.insert(shard.begin() + 500, 33, 7);
    store.write(2, 0, shard);
  }
  SUBCASE("cut short") {
    files.open(store.path(2), Access::update)->resize(payload_start(store, 1, 1) + 500);
  }
  SUBCASE("with no table") {
    spoil(store, 2, 1, 1, 400, 100);
    for (unsigned node = 0; node < 6; ++node) store.damage_table(node, 0, 1);
  }
  CHECK(check_salvage(store, originals).empty());
  CHECK((snapshot(files, store.root) == whole));
}

TEST_CASE("unreadable sectors cost nothing while each offset has k packets") {
  MemoryFileSystem memory;
  WatchedFiles files(memory);
  const TestStore store(files, {.code = {.n = 6, .k = 4, .packets = 2}, .size = 60'000, .packet_size = 4096});
  const auto whole = snapshot(files, store.root);
  store.lose_node(5);
  std::map<std::string, std::uint64_t> bad;
  for (unsigned node = 0; node < 5; ++node)
    bad[store.path(node)] = (payload_start(store, 0, 1) / 512 + 1 + node) * 512;
  files.watcher = [&](const Event& event) {
    if (event.action == Action::rename) bad.erase(event.to);
    const auto sector = bad.find(event.path);
    if (sector != bad.end() && event.offset < sector->second + 512 &&
        sector->second < event.offset + event.size) {
      throw Error(ErrorKind::io, "Input/output error");
    }
  };
  CHECK(check_salvage(store, originals).empty());
  CHECK((snapshot(files, store.root) == whole));
}

TEST_CASE("a skipped node's damaged packets help and are not written") {
  MemoryFileSystem files;
  const TestStore store(files, six_nodes);
  spoil_stripe(store, 1, 0);
  files.open(store.path(5), Access::update)->resize(payload_start(store, 1, 1));
  const Bytes skipped = store.read(0);
  CHECK(store.repair({.skip = {0}}).mended_nodes == std::vector<unsigned>{1, 2, 5});
  CHECK((store.read(0) == skipped));
  CHECK(store.verify().lost_packets == 1);
}

TEST_CASE("a repair that locates errors may fail at any write and loses nothing") {
  for (unsigned failing = 0;; ++failing) {
    CAPTURE(failing);
    MemoryFileSystem memory;
    WatchedFiles files(memory);
    const TestStore store(files,
                          {.code = {.n = 7, .k = 4, .packets = 2}, .size = 9'000, .packet_size = 1024});
    store.lose_node(6);
    spoil_stripe(store, 0, 0);
    spoil(store, 5, 0, 1, 0, 100);
    unsigned writes = 0;
    files.watcher = [&](const Event& event) {
      if (event.action != Action::read && writes++ >= failing) throw Error(ErrorKind::cancelled, "stopped");
    };
    try {
      store.repair();
      REQUIRE(failing > 20);
      break;
    } catch (const Error& error) {
      REQUIRE(error.kind() == ErrorKind::cancelled);
    }
    files.watcher = {};
    REQUIRE(check_salvage(store).empty());
  }
}

TEST_CASE("a repair never loses what decoded before it even of a file that is mostly zeros") {
  unsigned located = 0;
  for (std::uint64_t seed = 0; seed < 150; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    Bytes data(16'384);
    if (seed % 2 == 1) std::ranges::copy(random_bytes(3000, seed), data.begin() + random.below(9000));
    std::vector<Bytes> shards = encode(Code(six_nodes.code), data, {.packet_size = 2048});
    for (Bytes& shard : shards) {
      for (std::size_t sector = 512; sector + 512 < shard.size(); sector += 128) {
        if (random.below(12) == 0) std::ranges::copy(random_bytes(128, random.next()), &shard[sector]);
      }
    }
    if (seed % 3 == 0) shards[1].insert(shards[1].begin(), 7);  // This shard cannot be written in place.
    if (verify(shards).condition == Condition::unrecoverable) continue;
    located += mentions(repair(shards).notes, "were located") ? 1 : 0;
    REQUIRE(verify(shards).condition == Condition::healthy);
    REQUIRE(decode(shards) == data);
  }
  CHECK(located > 30);
}

TEST_CASE("the four steps name the command that locates errors and keep the damaged packets for it") {
  const Bytes data = random_bytes(20'000, 5);
  const Code code({.n = 6, .k = 4, .packets = 2});
  const Geometry geometry(code, 1024, data.size());
  std::vector<Bytes> shards = encode(code, data, {.packet_size = 1024});
  for (unsigned node = 0; node < 3; ++node)
    shards[node][geometry.record_offset(1, 1) + 100 * (node + 1)] ^= 1;
  shards[0].insert(shards[0].begin(), 9, 9);  // So that it is written anew.

  const auto take_steps = [&] {
    std::vector<Bytes> reports;
    reports.reserve(shards.size());
    for (const Bytes& shard : shards) reports.push_back(shard.empty() ? Bytes() : report(shard));
    const PlannedRepair planned = plan(reports);
    std::vector<Bytes> messages;
    messages.reserve(shards.size());
    for (const Bytes& shard : shards) messages.push_back(shard.empty() ? Bytes() : send(shard, planned.plan));
    for (const unsigned node : planned.summary.mended_nodes)
      rebuild(shards[node], node, planned.plan, messages);
    return planned.summary;
  };
  const RepairSummary summary = take_steps();
  CHECK(summary.mended_nodes == std::vector<unsigned>{0});
  CHECK(lost_bytes(summary.lost_ranges) == 3 * 1024);
  CHECK(mentions(summary.notes, "`regrow repair`"));
  repair(shards);
  CHECK((decode({shards[0], shards[1], shards[2], shards[3]}) == data));

  // Nothing can be located in shards that are gone.
  for (unsigned node = 0; node < 3; ++node) shards[node].clear();
  CHECK(!mentions(take_steps().notes, "`regrow repair`"));
}

}  // namespace regrow::test
