#include "store/steps/folder_steps.hpp"

#include "base/fail.hpp"
#include "store/test_store.hpp"
#include "store/watched_files.hpp"

namespace regrow::test {
namespace {

/// The first three steps of a repair, with the messages left in a folder of their own.
class StepRun {
 public:
  explicit StepRun(const TestStore& store, const RepairOptions& options = {}) : store_(store) {
    std::vector<Bytes> reports;
    for (unsigned node = 0; node < store.code.n(); ++node) {
      const LockedFolder folder = open(node);
      Notes notes;
      reports.push_back(report_folder(folder, options.quick, {}, notes));
    }
    planned = plan_from_reports(std::vector<ByteView>(reports.begin(), reports.end()), options, {});
    plan = parse_plan(planned.plan);
    for (const Bytes& report : reports) moved += report.size();
    moved += planned.plan.size();
  }

  void send(unsigned node) {
    Bytes& message = messages[node] = {};
    moved += send_from_folder(open(node), plan, *memory_sink(message), {}).bytes;
  }
  void send_all() {
    for (unsigned node = 0; node < store_.code.n(); ++node) send(node);
  }
  std::uint64_t rebuild(unsigned node) const {
    MemoryFileSystem air;
    Paths paths;
    for (const auto& [sender, message] : messages)
      write_file(air, paths.emplace_back(concat("message-", sender)), message);
    return rebuild_folder(open(node), node, plan, open_messages(air, paths, plan), {}, {}).files;
  }

  PlannedRepair planned;
  PlanDocument plan;
  std::map<unsigned, Bytes> messages;
  std::uint64_t moved = 0;

 private:
  LockedFolder open(unsigned node) const { return {store_.files, store_.folder(node)}; }

  const TestStore& store_;
};

/// Checks that rebuilding is refused, and that no file changes.
void check_refused(const TestStore& store, const StepRun& run, unsigned node, std::string_view words) {
  const auto before = snapshot(store.files, store.root);
  check_error(ErrorKind::invalid, words, [&] { run.rebuild(node); });
  CHECK(snapshot(store.files, store.root) == before);
}

}  // namespace

TEST_CASE("a lost unit of 64 MiB at n=4 k=2 moves 3/8 of the file and each step sees one folder" *
          doctest::test_suite("long")) {
  MemoryFileSystem memory;
  WatchedFiles files(memory);
  const std::size_t size = 64 << 20;
  const TestStore store(files, {.code = {.n = 4, .k = 2, .units = 2}, .size = size, .packet_size = 65536});
  CHECK(8 * store.read(0).size() <= 2 * size + 2 * size / 100);
  const Bytes whole = store.read(1, 1);
  store.lose(1, 1);
  StepRun run(store);
  for (unsigned node = 0; node < 4; ++node) {
    files.watcher = [&](const Event& event) { REQUIRE(event.path.starts_with(store.folder(node))); };
    run.send(node);
  }
  files.watcher = [&](const Event& event) { REQUIRE(event.path.starts_with(store.folder(1))); };
  CHECK(run.rebuild(1) == 1);
  CHECK(store.read(1, 1) == whole);
  const RepairSummary& summary = run.planned.summary;
  CHECK(summary.methods == std::vector{Method::explicit_k2});
  CHECK(summary.sent_bytes == size / 8 * 3);
  CHECK(run.moved <= summary.sent_bytes + summary.sent_bytes / 50);
  // The summary does not count the empty message of the damaged node.
  CHECK(run.moved == summary.sent_bytes + summary.control_bytes + run.messages[1].size());
}

TEST_CASE("a lost unit at n=14 k=10 costs 3.25 bytes a byte and helpers read only its stripes") {
  MemoryFileSystem memory;
  WatchedFiles files(memory);
  const TestStore store(files, {.code = {.n = 14, .k = 10, .units = 4}, .size = 50'000, .packet_size = 128});
  store.lose(3, 2);
  StepRun run(store);
  const RepairSummary& summary = run.planned.summary;
  CHECK(run.plan.files.at(0).routines.size() == 1);
  CHECK(summary.sent_bytes * 4 == summary.lost_bytes * 13);
  CHECK(summary.conventional_bytes == summary.lost_bytes * 10);
  CHECK(summary.read_bytes == summary.lost_bytes * 10);
  files.watcher = [&](const Event& event) {
    if (event.size != shard_header_bytes) CHECK(event.path.ends_with(".2.shard"));
  };
  run.send_all();
  files.watcher = {};
  run.rebuild(3);
  CHECK(store.verify().condition == Condition::healthy);
}

TEST_CASE("the steps of a quick repair read only what they send and send it from where they read it") {
  MemoryFileSystem memory;
  WatchedFiles files(memory);
  const TestStore store(files, {.code = {.n = 6, .k = 4, .units = 2, .layout = Layout::dense},
                                .size = 16 * 4096,
                                .packet_size = 4096});
  store.lose(1, 0);
  std::vector<ByteView> packets_read;
  files.watcher = [&](const Event& event) {
    if (event.action == Action::read && event.size > 4096) packets_read.push_back(event.bytes.last(4096));
  };
  StepRun run(store, {.quick = true});
  run.send_all();
  CHECK(run.rebuild(1) == 1);
  CHECK(packets_read.size() == 5);
  CHECK(run.planned.summary.unchecked_bytes == (22 - 5) * 4096);

  struct AddressSink : Sink {
    void write(std::span<const ByteView> parts) override {
      for (const ByteView part : parts) addresses.push_back(part.data());
    }
    std::vector<const std::uint8_t*> addresses;
  } sink;
  send_from_folder(LockedFolder(files, store.folder(3)), run.plan, sink, {});
  CHECK(contains(sink.addresses, packets_read.back().data()));
  files.watcher = {};
  store.check_whole();
}

TEST_CASE("after quick reports: a bad packet is not sent and a refresh is not planned") {
  MemoryFileSystem files;
  const TestStore store(files);
  store.lose(1, 0);
  for (const unsigned slot : {0, 1}) store.damage_packet(3, 1, slot);
  check_error(ErrorKind::invalid, "with a full check of that node",
              [&] { StepRun(store, {.quick = true}).send(3); });
  store.repair();
  check_error(ErrorKind::invalid, "made a quick report",
              [&] { StepRun(store, {.refresh = true, .quick = true}); });
}

TEST_CASE("a wrong packet with a valid checksum is caught before anything is written and its sender named") {
  for (const bool in_place : {false, true}) {
    MemoryFileSystem files;
    const TestStore store(files);
    for (std::uint64_t segment = 0; segment < store.geometry.segments(); ++segment) {
      for (const unsigned slot : {0, 1}) store.damage_packet(1, segment, slot);
    }
    if (!in_place) store.lose(1, 0);
    StepRun run(store);
    store.falsify_packet(4, store.geometry.segments() - 1, 0);
    run.send_all();
    check_refused(store, run, 1, "node 4 sent a wrong packet for segment 2");
  }
}

TEST_CASE("a plan whose mixing is wrong is caught by the fingerprint of what it rebuilds") {
  MemoryFileSystem files;
  const TestStore store(files);
  store.lose(1, 0);
  StepRun run(store);
  run.send_all();
  SegmentRoutine& routine = run.plan.files[0].routines[0];
  Recipe recipe = routine.recipe();
  recipe.rebuilds[0].mix(0, 0) ^= 1;
  routine.repair = PlanInternals::from_recipe(store.code, recipe);
  check_refused(store, run, 1, "node 1 rebuilt a wrong packet");
}

TEST_CASE("a message that is damaged or cut or missing or of another plan is refused") {
  MemoryFileSystem files;
  const TestStore store(files, {.size = 400, .packet_size = 16});
  store.damage_packet(2, 0, 0);
  store.damage_packet(2, 1, 0);
  store.damage_packet(2, 1, 1);
  StepRun run(store);
  run.send_all();
  const Bytes whole = run.messages[3];
  for (std::size_t offset = 0; offset < whole.size(); ++offset) {
    CAPTURE(offset);
    run.messages[3][offset] ^= 4;
    check_refused(store, run, 2, "message-3: ");
    run.messages[3].resize(offset);
    check_refused(store, run, 2, "message-3: ");
    run.messages[3] = whole;
  }
  run.messages.erase(3);
  check_refused(store, run, 2, "the message from node 3 is missing");
  StepRun other(store, {.seed = 99});
  other.send(3);
  run.messages[3] = other.messages[3];
  check_refused(store, run, 2, "another plan");
}

TEST_CASE("a report or a plan with any byte changed or cut anywhere is refused") {
  MemoryFileSystem files;
  const TestStore store(files);
  store.lose(2, 1);
  const LockedFolder folder(files, store.folder(2));
  Notes notes;
  const auto check_all = [](const Bytes& whole, const std::function<void(ByteView)>& parse,
                            const char* what) {
    parse(whole);
    for (std::size_t offset = 0; offset < whole.size(); ++offset) {
      Bytes damaged = whole;
      damaged[offset] ^= 1;
      check_error(ErrorKind::invalid, what, [&] { parse(damaged); });
      check_error(ErrorKind::invalid, what, [&] { parse(ByteView(whole).first(offset)); });
    }
  };
  check_all(report_folder(folder, false, {}, notes), parse_report, "report");
  check_all(StepRun(store).planned.plan, parse_plan, "plan");
}

TEST_CASE("a stale plan is refused by a helper and by a receiver") {
  MemoryFileSystem files;
  const TestStore store(files);
  store.lose(0, 0);
  StepRun run(store);
  run.send_all();
  store.damage_packet(4, 1, 0);
  check_error(ErrorKind::invalid, "stale: on node 4, packet 0 of segment 1 is now damaged",
              [&] { run.send(4); });
  run.messages.erase(4);
  store.repair({.seed = 1});
  check_refused(store, run, 0, "the plan is stale");
  store.lose_node(5);
  check_error(ErrorKind::invalid, "stale", [&] { run.send(5); });
}

TEST_CASE("when only some nodes apply a plan nothing is lost and the next repair finishes") {
  for (unsigned applied = 0; applied < 8; ++applied) {
    MemoryFileSystem files;
    const TestStore store(files);
    store.lose(0, 0);
    store.lose(2, 1);
    store.lose_node(5);
    StepRun run(store);
    run.send_all();
    const std::vector<unsigned>& damaged = run.planned.summary.mended_nodes;
    REQUIRE(damaged == std::vector<unsigned>{0, 2, 5});
    for (unsigned i = 0; i < 3; ++i) {
      if ((applied >> i & 1) == 0) continue;
      CHECK(run.rebuild(damaged[i]) == 1);
      CHECK(run.rebuild(damaged[i]) == 0);
    }
    CHECK(run.rebuild(1) == 0);
    CHECK(store.decodes());
    CHECK(store.repair().mended_nodes.size() == 3 - std::popcount(applied));
    store.check_whole();
  }
}

TEST_CASE("a deep code is repaired to its very bytes in one call and in four steps with least traffic") {
  MemoryFileSystem files;
  const TestStore store(files, {.code = {.n = 14, .k = 10, .depth = 4}, .size = 200'000, .packet_size = 64});
  const auto whole = snapshot(files, store.root);
  for (const unsigned node : {0, 13}) {
    store.lose_node(node);
    const RepairSummary summary = store.repair();
    CHECK(4 * summary.sent_bytes == 13 * summary.lost_bytes);
    CHECK((snapshot(files, store.root) == whole));

    store.lose_node(node);
    StepRun run(store);
    CHECK(run.planned.summary.sent_bytes == summary.sent_bytes);
    run.send_all();
    CHECK(run.rebuild(node) == 1);
    CHECK((snapshot(files, store.root) == whole));
  }
}

TEST_CASE("the separate steps also restore fingerprints that no node has") {
  MemoryFileSystem files;
  const TestStore store(files, {.code = {.n = 4, .k = 2}});
  for (unsigned node = 0; node < 4; ++node) store.damage_table(node, 0, 2);
  store.damage_packet(0, 2, 1);
  StepRun run(store);
  run.send_all();
  for (unsigned node = 0; node < 4; ++node) {
    StepRun others = run;
    others.messages.erase(node);
    CHECK(others.rebuild(node) == 1);
  }
  store.check_whole();
}

TEST_CASE("what decodes only thanks to its padding is repaired from reports and by a quick repair") {
  struct Case {
    CodeOptions code;
    std::size_t size;
    std::vector<unsigned> survivors;
  };
  const std::vector<Case> cases{{{.n = 6, .k = 4}, 4, {0}},
                                {{.n = 6, .k = 4}, 4, {5}},
                                {{.n = 6, .k = 4}, 1, {4}},
                                {{.n = 6, .k = 4, .units = 2}, 7, {1, 4}},
                                {{.n = 6, .k = 4, .layout = Layout::dense}, 3, {5}},
                                {{.n = 6, .k = 4, .layout = Layout::layered}, 1, {0}},
                                {{.n = 5, .k = 3, .packets = 2, .field = 16}, 4, {3}}};
  for (std::size_t number = 0; number < 4 * cases.size(); ++number) {
    CAPTURE(number);
    const Case& given = cases[number / 4];
    MemoryFileSystem files;
    const TestStore store(files, {.code = given.code, .size = given.size});
    for (unsigned node = 0; node < store.code.n(); ++node) {
      for (unsigned unit = 0; number % 4 >= 2 && unit < store.code.units(); ++unit)
        store.damage_table(node, unit, 0);
      if (!contains(given.survivors, node)) store.lose_node(node);
    }
    if (number % 2 == 0) {
      CHECK(store.repair({.quick = true}).lost_ranges.empty());
    } else {
      StepRun run(store);
      CHECK(run.planned.summary.lost_ranges.empty());
      for (const unsigned node : given.survivors) run.send(node);
      for (const unsigned node : run.planned.summary.mended_nodes) CHECK(run.rebuild(node) == 1);
      for (const unsigned node : run.planned.summary.mended_nodes) CHECK(run.rebuild(node) == 0);
    }
    store.check_whole();
  }
}

TEST_CASE("padding saves the last segment alone though the others have lost the same packets") {
  MemoryFileSystem files;
  const TestStore store(files, {.code = {.n = 6, .k = 4}, .size = 2 * 16 * 64 + 4});
  REQUIRE(store.geometry.segments() == 3);
  for (const unsigned node : {0, 1, 2, 3, 4}) store.lose_node(node);
  StepRun run(store);
  REQUIRE(run.planned.summary.lost_ranges.size() == 1);
  CHECK(run.planned.summary.lost_ranges[0].length == 2 * 16 * 64);
  run.send(5);
  for (const unsigned node : {0, 1, 2, 3}) CHECK(run.rebuild(node) == 1);
  store.lose_node(5);
  CHECK(decode_from(files, {store.root}, {.offset = 2 * 16 * 64}) ==
        Bytes(store.data.end() - 4, store.data.end()));
}

TEST_CASE("a skipped node is left alone") {
  MemoryFileSystem files;
  const TestStore store(files);
  store.lose_node(1);
  store.lose(4, 0);
  CHECK(store.repair({.skip = {1}}).mended_nodes == std::vector<unsigned>{4});
  CHECK(files.list(store.folder(1)).empty());
  CHECK(store.verify().lost_packets == 4 * store.geometry.segments());
  check_error(ErrorKind::invalid, "cannot skip node 6", [&] { store.repair({.skip = {6}}); });
  store.repair();
  store.check_whole();
}

TEST_CASE("a folder that holds only part of another node's shard sends nothing and is repaired") {
  MemoryFileSystem files;
  const TestStore store(files, {.code = {.n = 6, .k = 4}});
  store.write(0, 0, ByteView(store.read(1)).first(500));
  StepRun run(store);
  run.send_all();
  CHECK(run.rebuild(0) == 1);
  store.check_whole();
}

TEST_CASE("a node in another's folder sends from there and is rebuilt only there") {
  MemoryFileSystem files;
  const TestStore store(files);
  for (unsigned unit = 0; unit < 2; ++unit) files.rename(store.path(1, unit), store.path(0, unit));
  store.lose(0, 1);
  StepRun run(store);
  run.send_all();
  check_refused(store, run, 1, "another node's folder");
  CHECK(store.repair().lost_packets == run.planned.summary.lost_packets);
  store.check_whole();
}

TEST_CASE("a store or another node's folder is not taken for a node's own") {
  MemoryFileSystem files;
  const TestStore store(files);
  check_error(ErrorKind::invalid, "is a store", [&] { LockedFolder(files, store.root); });
  const PlanDocument plan = StepRun(store).plan;
  check_error(ErrorKind::invalid, "holds node 2 of 'f', not node 1",
              [&] { rebuild_folder(LockedFolder(files, store.folder(2)), 1, plan, {}, {}, {}); });
}

}  // namespace regrow::test
