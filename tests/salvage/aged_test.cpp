// What is saved of a store whose packets a search has changed, and what that costs.
#include <regrow/shards.hpp>

#include "salvage/damaged_store.hpp"
#include "store/watched_files.hpp"

namespace regrow::test {
namespace {

void repair_every_node(const TestStore& store) {
  for (unsigned node = 0; node < store.code.n(); ++node) {
    store.lose_node(node);
    store.repair({.method = Method::search});
  }
}

std::uint64_t bytes_read_by_repair(bool with_inserted_byte) {
  MemoryFileSystem memory;
  WatchedFiles files(memory);
  const TestStore store(
      files, {.code = {.n = 14, .k = 10, .layout = Layout::dense}, .size = 3 * 80 * 512, .packet_size = 512});
  for (unsigned packet = 0; packet < 3 * 14 * 4; ++packet)
    spoil(store, packet / 4 % 14, packet / 56, packet % 4, packet % 56 * 8, 8);
  Bytes shard = store.read(3);
  if (with_inserted_byte) shard.insert(shard.begin() + shard_header_bytes + 60, 1);
  store.write(3, 0, shard);

  std::uint64_t bytes = 0;
  files.watcher = [&](const Event& event) { bytes += event.action == Action::read ? event.size : 0; };
  CHECK(store.repair().lost_ranges.empty());
  files.watcher = {};
  CHECK((store.verify().condition == Condition::healthy && store.decodes()));
  return bytes;
}

}  // namespace

TEST_CASE("a searched packet that has lost its head is known by its slot in nearby segments") {
  for (const std::size_t lost_of_record : {20, 60, 200}) {
    CAPTURE(lost_of_record);
    MemoryFileSystem files;
    const TestStore store(files, {.code = {.n = 6, .k = 4}, .size = 5 * 16 * 1024, .packet_size = 1024});
    repair_every_node(store);
    // Nine packets are whole. Four have left no trace, four have lost their start, and seven have errors.
    for (unsigned slot = 0; slot < 4; ++slot) {
      overwrite(store, 0, 0, record_start(store, 2, slot), Bytes(store.geometry.record_bytes(2, 1)));
      spoil(store, 1, 2, slot, 300 + 50 * slot, 40);
    }
    for (unsigned slot = 0; slot < 4; ++slot)
      overwrite(store, 2 + slot, 0, record_start(store, 2, slot), random_bytes(lost_of_record, slot));
    for (unsigned slot = 0; slot < 3; ++slot) spoil(store, 5, 2, slot, 600 + 50 * slot, 40);
    CHECK(check_salvage(store).empty());
  }
}

TEST_CASE("a searched packet of a file's only segment is known by its own coefficients or else left out") {
  MemoryFileSystem files;
  const TestStore small(files, {.code = {.n = 6, .k = 4}, .size = 1000, .root = "small"});
  repair_every_node(small);
  small.lose_node(0);
  small.lose_node(1);
  small.flip(2, 0, record_start(small, 0, 1) + 17);
  CHECK(small.decodes());
  small.flip(2, 0, record_start(small, 0, 1) + record_head_bytes + 3);
  CHECK(!check_salvage(small).empty());
}

TEST_CASE("a disk that returns after its node was regrown by a search counts beside the new one") {
  for (const unsigned units : {1, 2}) {
    for (const char* folder : {"store/old", "store/node-2"}) {
      CAPTURE(std::string(folder));
      MemoryFileSystem files;
      const TestStore store(files, {.code = {.n = 6, .k = 4, .units = units}});
      const auto old_disk = snapshot(files, store.folder(5));
      store.lose_node(5);
      REQUIRE(store.repair().methods == std::vector{Method::search});
      for (const unsigned node : {2, 3, 4}) store.lose_node(node);
      for (const auto& [path, bytes] : old_disk)
        write_file(files, folder + path.substr(path.rfind('/')), bytes);
      CHECK(store.decodes());
      CHECK(check_salvage(store).empty());
      for (const auto& [path, bytes] : snapshot(files, store.root)) {
        if (bytes == old_disk.begin()->second || bytes == old_disk.rbegin()->second) files.remove(path);
      }
      store.check_whole();
    }
  }
}

TEST_CASE("differing copies of a node count among buffers") {
  const Bytes data = random_bytes(5000, 2);
  std::vector<Bytes> shards = encode(Code({.n = 6, .k = 4}), data);
  const Bytes old = std::exchange(shards[5], {});
  repair(shards);
  CHECK((decode({shards[0], old, shards[1], shards[5]}) == data));
  CHECK(verify({shards[5], shards[0], shards[1], old}).condition == Condition::repairable);
}

TEST_CASE("an inserted byte does not make each damaged packet correct its segment again") {
  CHECK(bytes_read_by_repair(true) < 2 * bytes_read_by_repair(false));
}

}  // namespace regrow::test
