#include "store/test_store.hpp"
#include "store/watched_files.hpp"

namespace regrow::test {
namespace {

constexpr std::size_t quick_packet_size = 8192;

/// Repairs, and counts what that asks of the medium.
struct CountedRepair {
  CountedRepair(const TestStore& store, const RepairOptions& options) {
    WatchedFiles watched(store.files);
    watched.watcher = [&](const Event& event) {
      if (event.action != Action::read) return;
      bytes_read += event.size;
      small_reads += event.size < quick_packet_size ? 1 : 0;
      packets_read += event.size / quick_packet_size;
    };
    summary = repair_in_process(watched, store.root, options, {});
  }

  RepairSummary summary;
  std::uint64_t bytes_read = 0;
  std::uint64_t small_reads = 0;
  std::uint64_t packets_read = 0;
};

TEST_CASE("a quick repair of a node reads little more than it sends time after time") {
  constexpr std::uint64_t segments = 8;
  MemoryFileSystem files;
  const TestStore store(files, {.code = {.n = 14, .k = 10, .packets = 4, .layout = Layout::dense},
                                .size = segments * 40 * quick_packet_size,
                                .packet_size = quick_packet_size});
  const std::uint64_t surviving = segments * 13 * 4;
  for (const unsigned node : {3, 11, 0}) {
    store.lose_node(node);
    const CountedRepair quick(store, {.quick = true});
    const RepairSummary& summary = quick.summary;
    CHECK(summary.sent_packets == 13 * segments);
    CHECK(quick.packets_read * quick_packet_size == summary.read_bytes);
    CHECK(4 * quick.bytes_read <= 5 * summary.sent_bytes);
    // A head for each packet, a table for each segment, and a few for each shard.
    CHECK(quick.small_reads <= surviving + segments + 13 * 10);
    CHECK(summary.checked_bytes == 0);
    CHECK(summary.unchecked_bytes + summary.read_bytes == surviving * quick_packet_size);
  }
  CHECK(store.verify().condition == Condition::healthy);

  store.lose_node(5);
  const CountedRepair full(store, {});
  CHECK(full.summary.checked_bytes == surviving * quick_packet_size);
  CHECK(full.summary.unchecked_bytes == 0);
  CHECK(full.packets_read * quick_packet_size == full.summary.checked_bytes + full.summary.read_bytes);
  CHECK(store.decodes());
}

TEST_CASE("a bad packet leads a quick repair to a new plan if it is read and is left if it is not") {
  for (const auto spoil : {&TestStore::damage_packet, &TestStore::falsify_packet}) {
    unsigned planned_again = 0;
    for (unsigned slot = 0; slot < 4; ++slot) {
      MemoryFileSystem files;
      const TestStore store(files, {.code = {.n = 6, .k = 4, .units = 2, .layout = Layout::dense}});
      store.lose(0, 1);
      (store.*spoil)(4, 1, slot);
      const RepairSummary summary = store.repair({.quick = true});
      const bool again = mentions(summary.notes, "checked in full");
      planned_again += again ? 1 : 0;
      CHECK(summary.lost_packets == 2 * store.geometry.segments() + (again ? 1 : 0));
      CHECK((summary.unchecked_bytes == 0) == again);
      CHECK(store.repair().lost_packets == (again ? 0 : 1));
      store.check_whole();
    }
    CHECK(planned_again == 1);
  }
}

TEST_CASE("a bad table of fingerprints leads a quick repair to a new plan") {
  MemoryFileSystem files;
  const TestStore store(files);
  store.lose(0, 1);
  store.damage_table(0, 0, 1);
  CHECK(mentions(store.repair({.quick = true}).notes, "checked in full"));
  store.check_whole();
}

TEST_CASE("a quick repair checks in full the one shard that shows damage") {
  for (const bool in_frame : {true, false}) {
    MemoryFileSystem files;
    const TestStore store(files);
    store.flip(2, 1, in_frame ? 20 : store.geometry.record_offset(2, 1));
    store.damage_packet(2, 0, 3);
    const RepairSummary summary = store.repair({.quick = true});
    CHECK(summary.lost_packets == (in_frame ? 1 : 2));
    CHECK(summary.checked_bytes + summary.lost_bytes ==
          2 * store.geometry.packet_bytes({0, store.geometry.segments()}));
    store.check_whole();
  }
}

TEST_CASE("a quick repair knows the packets that were searched in the middle of a shard") {
  MemoryFileSystem files;
  const TestStore store(files, {.size = 8000});
  for (unsigned node = 0; node < 6; ++node) {
    for (const unsigned slot : {0, 1}) store.damage_packet(node, 1 + node, slot);
  }
  REQUIRE(store.repair({.method = Method::search}).methods == std::vector{Method::search});
  store.lose_node(1);
  const RepairSummary full = store.repair({.dry_run = true});
  const RepairSummary quick = store.repair({.quick = true});
  CHECK(quick.checked_bytes == 0);
  CHECK(quick.read_bytes == full.read_bytes);
  store.check_whole();
}

TEST_CASE("no packet is given up and none is overwritten on trust") {
  MemoryFileSystem files;
  const TestStore store(files);
  const Bytes fresh = store.read(0);
  store.lose(0, 0);
  store.repair();
  REQUIRE(store.read(0) != fresh);
  CHECK(store.repair({.refresh = true, .quick = true}).unchecked_bytes == 0);
  CHECK(store.read(0) == fresh);

  // Three packets of one stripe, of which only the heads are damaged.
  for (const unsigned node : {0, 1, 2}) store.flip(node, 0, store.geometry.record_offset(1, 1) + 45);
  const RepairSummary full = store.repair({.dry_run = true});
  const RepairSummary quick = store.repair({.quick = true});
  CHECK(mentions(quick.notes, "checked in full"));
  CHECK(quick.lost_packets == full.lost_packets);
  CHECK(quick.lost_ranges.size() == full.lost_ranges.size());
}

TEST_CASE("nodes that were away during a repair return to a healthy store") {
  for (unsigned seed = 0; seed < 3; ++seed) {
    MemoryFileSystem files;
    const TestStore store(files, {.code = {.n = 14, .k = 10, .packets = 2}});
    const Bytes kept[] = {store.read(12), store.read(13)};
    for (const unsigned node : {0, 12, 13}) store.lose_node(node);
    const RepairSummary summary = store.repair({.method = Method::search, .skip = {12, 13}, .seed = seed});
    CHECK(summary.methods == std::vector{Method::search});
    CHECK(summary.assumed_nodes == std::vector{12U, 13U});
    for (const unsigned node : {12, 13}) store.write(node, 0, kept[node - 12]);
    CHECK(store.verify().condition == Condition::healthy);
  }
}

}  // namespace
}  // namespace regrow::test
