// Stores whose packets go back to being the originals: the layered layout, exact repair and refresh.

#include <regrow/shards.hpp>
#include <regrow/steps.hpp>
#include <set>

#include "base/fail.hpp"
#include "shards/io/path.hpp"
#include "store/failing_disk.hpp"
#include "store/test_store.hpp"
#include "store/watched_files.hpp"

namespace regrow::test {
namespace {

CodeOptions layered_units(unsigned n, unsigned k, unsigned units = 1) {
  return {.n = n, .k = k, .units = units, .layout = Layout::layered};
}

void damage_node_at_random(const TestStore& store, unsigned node, Random& random) {
  if (random.below(2) == 0) return store.lose(node, random.below(store.code.units()));
  const std::uint64_t segment = random.below(store.geometry.segments());
  for (unsigned slot = random.below(store.code.packets()); slot < store.code.packets(); ++slot) {
    store.damage_packet(node, segment, slot);
  }
}

void search_for_rounds(const TestStore& store, unsigned rounds, Random& random) {
  for (unsigned round = 0; round < rounds; ++round) {
    damage_node_at_random(store, random.below(store.code.n()), random);
    store.repair({.method = Method::search, .seed = random.next()});
  }
}

void search_every_node(const TestStore& store) {
  for (unsigned node = 0; node < store.code.n(); ++node) {
    store.lose_node(node);
    store.repair({.method = Method::search});
  }
}

std::vector<Bytes> searched_shards(std::vector<Bytes> shards) {
  for (Bytes& shard : shards) {
    shard.clear();
    repair(shards, {.method = Method::search});
  }
  return shards;
}

// Returns whether another pass is due.
bool refresh_in_steps(std::vector<Bytes>& shards, bool hears_itself) {
  std::vector<Bytes> reports;
  reports.reserve(shards.size());
  for (const Bytes& shard : shards) reports.push_back(report(shard));
  const PlannedRepair planned = plan(reports, {.refresh = true});
  std::vector<Bytes> messages;
  messages.reserve(shards.size());
  for (const Bytes& shard : shards) messages.push_back(send(shard, planned.plan));
  for (const unsigned node : planned.summary.mended_nodes) {
    std::vector<Bytes> heard = messages;
    if (!hears_itself) heard.erase(heard.begin() + node);
    rebuild(shards[node], node, planned.plan, heard);
  }
  return planned.summary.refresh_again;
}

bool every_k_nodes_restore(FileSystem& files, const TestStore& store) {
  std::vector<bool> chosen(store.code.k(), true);
  chosen.resize(store.code.n());
  do {
    Paths folders;
    for (unsigned node = 0; node < chosen.size(); ++node) {
      if (chosen[node]) folders.push_back(store.folder(node));
    }
    try {
      REQUIRE(decode_from(files, folders) == store.data);
    } catch (const Error&) {
      return false;
    }
  } while (std::prev_permutation(chosen.begin(), chosen.end()));
  return true;
}

}  // namespace

TEST_CASE("a layered store gets back its very shards for the bytes of one layer") {
  MemoryFileSystem memory;
  const TestStore store(memory, {.code = layered_units(14, 10, 2), .size = 2 * 80 * 16, .packet_size = 16});
  const auto fresh = snapshot(memory, store.root);
  store.lose(0, 1);
  const RepairSummary summary = store.repair();
  CHECK(snapshot(memory, store.root) == fresh);
  CHECK(summary.methods == std::vector{Method::exact});
  CHECK(summary.lost_bytes == 2 * 4 * 16);
  CHECK(summary.sent_bytes == 2 * 19 * 16);
  CHECK(summary.read_bytes == summary.sent_bytes);
}

TEST_CASE("exact repair restores the fresh shards after random losses on several nodes") {
  Random random(1);
  for (const CodeOptions& code :
       {layered_units(9, 6, 2), layered_units(14, 10), CodeOptions{.n = 7, .k = 4}}) {
    MemoryFileSystem memory;
    const TestStore store(memory, {.code = code, .size = 1500, .packet_size = 16});
    const auto fresh = snapshot(memory, store.root);
    for (unsigned trial = 0; trial < 10; ++trial) {
      const unsigned first = random.below(code.n);
      for (unsigned left = 2 + random.below(code.n - code.k - 1); left > 0; --left) {
        damage_node_at_random(store, (first + left * (1 + trial % 2)) % code.n, random);
      }
      const RepairSummary summary = store.repair({.method = Method::exact});
      REQUIRE(snapshot(memory, store.root) == fresh);
      CHECK(summary.sent_bytes <= summary.conventional_bytes);
    }
  }
}

TEST_CASE("after any history of searched repairs: a refresh leaves the fresh shards") {
  Random random(2);
  for (const CodeOptions& code :
       {layered_units(9, 6, 2), CodeOptions{.n = 6, .k = 4, .units = 2}, CodeOptions{.n = 4, .k = 2},
        CodeOptions{.n = 5, .k = 3, .packets = 4, .lose = 4, .beta = 1},
        CodeOptions{.n = 7, .k = 5, .units = 4, .packets = 4, .layout = Layout::dense}}) {
    CAPTURE(code.n);
    MemoryFileSystem memory;
    const TestStore store(memory, {.code = code, .size = 1000, .packet_size = 16});
    const auto fresh = snapshot(memory, store.root);
    for (const unsigned rounds : {1, 5, 40}) {
      search_for_rounds(store, rounds, random);
      const auto searched = snapshot(memory, store.root);
      REQUIRE(searched != fresh);
      CHECK(store.repair({.refresh = true, .dry_run = true}).sent_bytes > 0);
      REQUIRE(snapshot(memory, store.root) == searched);

      if (rounds == 5) damage_node_at_random(store, 1, random);
      CHECK_FALSE(mentions(store.repair({.refresh = true}).notes, "searched packets"));
      REQUIRE(snapshot(memory, store.root) == fresh);
    }
    CHECK(store.repair({.refresh = true}).mended_nodes.empty());
  }
}

TEST_CASE("a refresh stopped at any write still decodes and is judged truly and finishes when run again") {
  // The first needs one pass, and has no packet to spare at the start. The second needs two.
  for (const CodeOptions& code :
       {CodeOptions{.n = 4, .k = 2, .units = 2, .layout = Layout::layered},
        CodeOptions{.n = 3, .k = 2, .units = 2, .packets = 2, .layout = Layout::dense}}) {
    MemoryFileSystem memory;
    const TestStore store(memory, {.code = code, .size = 16, .packet_size = 4, .root = "top/store"});
    const auto fresh = snapshot(memory, store.root);
    search_every_node(store);
    store.lose_node(1);
    if (code.n == 4) store.damage_packet(3, 0, 0), store.damage_packet(3, 0, 1);

    const auto refresh = [&](FileSystem& files) {
      require_complete(repair_in_process(files, store.root, {.refresh = true}, {.threads = 1}));
    };
    stop_everywhere(snapshot(memory, "top"), refresh, [&](FileSystem& files, bool finished) {
      REQUIRE(decode_from(files, {store.root}) == store.data);
      const Condition condition = verify_paths(files, {store.root}, {}).condition;
      REQUIRE(condition != Condition::unrecoverable);
      if (condition == Condition::healthy) REQUIRE(every_k_nodes_restore(files, store));
      if (!finished) refresh(files);
      REQUIRE(snapshot(files, store.root) == fresh);
    });
  }
}

TEST_CASE("a refresh first restores fingerprints of which no copy is left") {
  MemoryFileSystem memory;
  const TestStore store(memory, {.code = layered_units(6, 4), .size = 300, .packet_size = 16});
  const auto fresh = snapshot(memory, store.root);
  search_every_node(store);
  for (unsigned node = 0; node < 6; ++node) store.damage_table(node, 0, 1);
  store.repair({.refresh = true});
  CHECK(snapshot(memory, store.root) == fresh);
}

TEST_CASE("a refresh first writes the packets that it had to correct") {
  MemoryFileSystem memory;
  const TestStore store(memory, {.code = layered_units(6, 4), .size = 8 * 16384, .packet_size = 16384});
  const auto fresh = snapshot(memory, store.root);
  search_every_node(store);
  // Five of twelve packets, each in another place.
  for (unsigned node = 0; node < 5; ++node)
    store.flip(node, 0, store.geometry.record_offset(0, 1) + 100 + 4000 * node);
  CHECK(store.repair({.refresh = true, .dry_run = true}).refresh_again);
  store.repair({.refresh = true});
  CHECK(snapshot(memory, store.root) == fresh);
}

TEST_CASE("a refresh says so when skipped nodes keep it from going on") {
  MemoryFileSystem memory;
  const TestStore store(memory, {.code = layered_units(14, 10), .size = 40, .packet_size = 1});
  search_every_node(store);
  const RepairSummary summary = store.repair({.skip = {10, 11, 12, 13}, .refresh = true});
  CHECK(mentions(summary.notes, "searched packets stay"));
  CHECK(store.verify().condition == Condition::healthy);
}

TEST_CASE("shards in buffers are refreshed in one call or in four steps") {
  const Bytes data = random_bytes(900, 3);
  const std::vector<Bytes> fresh = encode(Code(layered_units(9, 6)), data, {.packet_size = 16});
  const std::vector<Bytes> searched = searched_shards(fresh);
  std::vector<Bytes> shards = searched;
  repair(shards, {.refresh = true});
  CHECK(shards == fresh);
  for (const bool hears_itself : {true, false}) {
    shards = searched;
    CHECK_FALSE(refresh_in_steps(shards, hears_itself));
    CHECK(shards == fresh);
  }
}

TEST_CASE("a node that was stopped between two shards finishes its refresh from its own message") {
  const TemporaryFolder top;
  const TestStore store(disk(), {.code = layered_units(4, 2, 2), .size = 300, .root = top / "store"});
  const auto fresh = snapshot(disk(), store.root);
  search_every_node(store);
  std::vector<std::filesystem::path> reports;
  std::vector<std::filesystem::path> messages;
  for (unsigned node = 0; node < 4; ++node) {
    steps::report(store.folder(node), reports.emplace_back(top / concat("report", node)));
  }
  steps::plan(reports, top / "plan", {.refresh = true});
  for (unsigned node = 0; node < 4; ++node) {
    steps::send(store.folder(node), top / "plan", messages.emplace_back(top / concat("message", node)));
  }

  store.write(0, 0, fresh.at(store.path(0, 0)));
  check_error(ErrorKind::invalid, "stale", [&] {
    steps::rebuild(store.folder(0), 0, top / "plan", {messages[1], messages[2], messages[3]});
  });
  for (unsigned node = 0; node < 4; ++node) steps::rebuild(store.folder(node), node, top / "plan", messages);
  CHECK(snapshot(disk(), store.root) == fresh);
}

TEST_CASE("the four steps say when a wide code needs another refresh") {
  const Bytes data = random_bytes(100, 4);
  const std::vector<Bytes> fresh = encode(Code(layered_units(16, 14)), data, {.packet_size = 4});
  std::vector<Bytes> shards = searched_shards(fresh);
  CHECK(refresh_in_steps(shards, true));
  CHECK(decode(shards) == data);
  CHECK_FALSE(refresh_in_steps(shards, true));
  CHECK(shards == fresh);
}

TEST_CASE("a range read of a layered store touches only the nodes that hold those bytes") {
  MemoryFileSystem memory;
  const TestStore store(memory, {.code = layered_units(14, 10), .size = 3 * 40 * 512, .packet_size = 512});
  store.lose_node(3);
  store.repair();

  WatchedFiles files(memory);
  std::set<std::string> touched;
  files.watcher = [&](const Event& event) {
    const bool is_record = event.offset >= store.geometry.record_offset(0, 0) &&
                           event.offset < store.geometry.record_offset(2, 0);
    if (event.action == Action::read && is_record) touched.insert(parent_folder(event.path));
  };
  const auto nodes_read = [&](std::uint64_t offset, std::uint64_t length) {
    touched.clear();
    CHECK(std::ranges::equal(decode_from(files, {store.root}, {.offset = offset, .length = length}),
                             ByteView(store.data).subspan(offset, length)));
    return touched;
  };
  // A node holds four packets of each segment.
  CHECK(nodes_read((40 + 13) * 512, 100) == std::set{store.folder(3)});
  CHECK(nodes_read(16 * 512 - 1, 2) == std::set{store.folder(3), store.folder(4)});
}

}  // namespace regrow::test
