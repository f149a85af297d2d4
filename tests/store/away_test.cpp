// Repairs of a store while some nodes are away, skipped or unwritable.

#include "store/test_store.hpp"
#include "store/watched_files.hpp"

namespace regrow::test {
namespace {

const StoreOptions roomy_store{.code = {.n = 7, .k = 4, .units = 2}, .size = 6000};

TEST_CASE("a node that is away is read to learn what it holds and is neither sent from nor written") {
  MemoryFileSystem files;
  const TestStore store(files, roomy_store);
  store.lose_node(0);
  store.repair();
  store.lose_node(1);
  store.damage_table(0, 1, 0);
  const auto before = snapshot(files, store.folder(0));

  WatchedFiles watched(files);
  bool is_rebuilding = false;
  watched.watcher = [&](const Event& event) {
    is_rebuilding |= event.action == Action::create;
    if (is_rebuilding) CHECK_FALSE(event.path.starts_with(store.folder(0)));
  };
  const RepairSummary summary = repair_in_process(watched, store.root, {.away = {0}}, {});
  CHECK(is_rebuilding);
  CHECK(summary.methods == std::vector{Method::search});
  CHECK(summary.mended_nodes == std::vector{1U});
  CHECK(summary.assumed_nodes.empty());
  CHECK(snapshot(files, store.folder(0)) == before);
  CHECK(store.repair().lost_packets == 0);
  store.check_whole();
}

TEST_CASE("a table of fingerprints is not fetched from a node that is away") {
  MemoryFileSystem files;
  const TestStore store(files, roomy_store);
  for (unsigned node = 1; node < 7; ++node) {
    for (const unsigned unit : {0, 1}) store.damage_table(node, unit, 1);
  }
  WatchedFiles watched(files);
  unsigned tables_read = 0;
  watched.watcher = [&](const Event& event) {
    const bool is_table = event.offset == store.geometry.record_offset(1, 0);
    if (event.action == Action::read && is_table && event.path.starts_with(store.folder(0))) ++tables_read;
  };
  repair_in_process(watched, store.root, {.away = {0}}, {});
  CHECK(tables_read == 2);  // By the scan of each unit.
  store.check_whole();
}

TEST_CASE("a node that lacks any shard and is left unrepaired is assumed and the originals are restored") {
  for (const RepairOptions& options : {RepairOptions{.skip = {0}}, RepairOptions{.away = {0}}}) {
    for (const unsigned absent_units : {1, 2}) {
      MemoryFileSystem files;
      const TestStore store(files, roomy_store);
      const auto fresh = snapshot(files, store.folder(1));
      store.lose_node(0);
      store.repair();
      const auto searched = snapshot(files, store.folder(0));
      for (unsigned unit = 0; unit < absent_units; ++unit) store.lose(0, unit);
      CHECK(store.repair(options).assumed_nodes == std::vector{0U});

      store.lose_node(1);
      const RepairSummary summary = store.repair(options);
      CHECK(summary.assumed_nodes == std::vector{0U});
      CHECK(mentions(summary.notes, "run repair again"));
      CHECK(snapshot(files, store.folder(1)) == fresh);
      for (const auto& [path, bytes] : searched) write_file(files, path, bytes);
      store.check_whole();
    }
  }
}

TEST_CASE("a repair is planned again without a node that cannot be written") {
  MemoryFileSystem files;
  const TestStore store(files, roomy_store);
  const auto fresh = snapshot(files, store.root);
  store.lose_node(1);
  store.lose_node(5);
  WatchedFiles watched(files);
  watched.watcher = [&](const Event& event) {
    if (event.path.starts_with(store.folder(5))) fail(ErrorKind::io, "its disk is out of reach");
  };
  const RepairSummary summary = repair_in_process(watched, store.root, {}, {});
  CHECK(summary.failed_nodes == std::vector{5U});
  CHECK(summary.assumed_nodes == std::vector{5U});
  CHECK(summary.mended_nodes == std::vector{1U});
  for (const unsigned unit : {0, 1}) CHECK(store.read(1, unit) == fresh.at(store.path(1, unit)));
}

TEST_CASE("a store designed for fewer helpers sends and reads their bound whichever node is away") {
  MemoryFileSystem files;
  const TestStore store(
      files, {.code = {.n = 9, .k = 6, .depth = 5, .helpers = 7}, .size = 8000, .packet_size = 32});
  const auto fresh = snapshot(files, store.root);
  for (unsigned lost = 0; lost < 9; ++lost) {
    for (unsigned away = 0; away < 9; ++away) {
      if (away == lost) continue;
      store.lose_node(lost);
      const RepairSummary summary = store.repair({.quick = true, .away = {away}});
      REQUIRE(store.read(lost) == fresh.at(store.path(lost)));
      CHECK(2 * summary.sent_bytes == 7 * summary.lost_bytes);
      CHECK(summary.read_bytes == summary.sent_bytes);
    }
  }
}

TEST_CASE("what cannot be read of a node that is away is unknown") {
  MemoryFileSystem files;
  const TestStore store(files, roomy_store);
  const Bytes fresh = store.read(1);
  store.lose_node(0);
  store.repair();
  CHECK(mentions(store.repair({.refresh = true, .away = {0}}).notes, "searched packets stay on node 0"));
  const Bytes whole = store.read(0);
  store.write(0, 0, ByteView(whole).first(whole.size() / 2));
  store.lose_node(1);
  CHECK(store.repair({.away = {0}}).assumed_nodes == std::vector{0U});
  CHECK(store.read(1) == fresh);
  store.write(0, 0, whole);
  store.check_whole();
}

TEST_CASE("with too many nodes away a repair says that the packets are only out of reach") {
  MemoryFileSystem files;
  const TestStore store(files, roomy_store);
  const RepairSummary idle = store.repair({.away = {0, 1, 2, 3}});
  CHECK((idle.lost_ranges.empty() && idle.assumed_nodes.empty()));

  store.lose_node(6);
  const auto before = snapshot(files, store.root);
  const RepairSummary stuck = store.repair({.away = {0, 1, 2}});
  CHECK((stuck.lost_ranges.empty() && stuck.assumed_nodes.empty()));
  CHECK(stuck.failed_nodes == std::vector{6U});
  CHECK(mentions(stuck.notes, "without nodes 0, 1 and 2"));
  CHECK(snapshot(files, store.root) == before);
  check_error(ErrorKind::invalid, "node 7 cannot be away", [&] { store.repair({.away = {7}}); });
}

}  // namespace
}  // namespace regrow::test
