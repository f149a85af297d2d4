#include <algorithm>
#include <cerrno>
#include <set>

#include "salvage/damaged_store.hpp"
#include "shards/io/refusal.hpp"
#include "shards/restore/restore_file.hpp"
#include "shards/scan/scan.hpp"
#include "store/watched_files.hpp"

namespace regrow::test {
namespace {

using namespace std::chrono_literals;

/// Restores a file whose shards have been found, counting each node's reads on a clock of its own.
class CountedReads {
 public:
  explicit CountedReads(const StoreOptions& options) : files(memory_), store(files, options) {}

  std::vector<NodeReader> open() {
    file_ = read_shard_header(ByteView(store.read(0)).first(shard_header_bytes)).value().file;
    std::vector<NodeLocation> locations(store.code.n());
    for (unsigned node = 0; node < locations.size(); ++node) {
      locations[node].node = node;
      locations[node].copies.resize(store.code.units());
      for (unsigned unit = 0; unit < store.code.units(); ++unit) {
        const std::string path = store.path(node, unit);
        if (files.kind(path) == PathKind::file) locations[node].copies[unit] = {path};
        node_of_[path] = node;
      }
    }
    return open_nodes(files, *file_, locations);
  }

  FileSummary restore(std::uint64_t offset, std::uint64_t length) {
    const std::vector<NodeReader> nodes = open();
    reads.clear();
    files.watcher = [&](const Event& event) {
      const unsigned node = node_of_.at(event.path);
      ++reads[node];
      now_ += delay(node);
    };
    Bytes output;
    FileSummary summary =
        restore_file(nodes, *memory_sink(output), {.offset = offset, .length = length, .run = {1}}, {},
                     [&] { return now_; });
    files.watcher = {};
    CHECK(std::ranges::equal(output, ByteView(store.data).subspan(offset, length)));
    return summary;
  }

  unsigned all_reads() const {
    unsigned sum = 0;
    for (const auto& [node, count] : reads) sum += count;
    return sum;
  }

 private:
  MemoryFileSystem memory_;
  std::optional<StoredFile> file_;
  std::map<std::string, unsigned> node_of_;
  std::chrono::steady_clock::time_point now_;

 public:
  WatchedFiles files;
  TestStore store;
  std::function<std::chrono::milliseconds(unsigned node)> delay = [](unsigned /*node*/) { return 1ms; };
  std::map<unsigned, unsigned> reads;  ///< By node.
};

const StoreOptions twenty_segments{.code = {.n = 6, .k = 4, .packets = 2}, .size = 20 * 8 * 64};

}  // namespace

TEST_CASE("a range read of a healthy store touches only the nodes that hold those bytes") {
  for (const Layout layout : {Layout::interleaved, Layout::dense, Layout::layered}) {
    CountedReads counted({.code = {.n = 9, .k = 6, .packets = 3, .layout = layout}, .size = 3 * 18 * 64});
    Random random(1);
    for (unsigned trial = 0; trial < 40; ++trial) {
      const std::uint64_t length = 1 + random.below(400);
      const std::uint64_t offset = random.below(counted.store.data.size() - length + 1);
      counted.restore(offset, length);
      std::set<std::uint64_t> holders;
      for (std::uint64_t byte = offset; byte < offset + length; ++byte) holders.insert(byte / (3 * 64) % 6);
      std::set<std::uint64_t> touched;
      for (const auto& [node, count] : counted.reads) touched.insert(node);
      CHECK(touched == holders);
    }
  }
}

TEST_CASE("a range read of a lost packet reads its stripe alone") {
  CountedReads counted(twenty_segments);
  counted.store.lose_node(1);
  counted.restore(3 * 64, 10);
  CHECK(counted.all_reads() == 1 + 4);
}

TEST_CASE("a read turns from a slow disk to a spare node") {
  CountedReads counted(twenty_segments);
  const std::size_t size = counted.store.data.size();
  CHECK(counted.restore(0, size).notes.empty());
  const unsigned usual = counted.all_reads();
  counted.delay = [](unsigned node) { return node == 0 ? 500ms : 1ms; };

  SUBCASE("after one slow read") {
    CHECK(mentions(counted.restore(0, size).notes, "node 0 was slow"));
    CHECK(counted.reads[0] == 1);
    CHECK(counted.all_reads() == usual);
  }
  SUBCASE("unless there is no spare") {
    counted.store.lose_node(4);
    counted.store.lose_node(5);
    counted.restore(0, size);
    CHECK(counted.all_reads() == usual);
  }
  SUBCASE("or all are slow") {
    counted.delay = [](unsigned /*node*/) { return 500ms; };
    counted.restore(0, size);
    CHECK(counted.reads[4] + counted.reads[5] <= 2);
    CHECK(counted.all_reads() == usual);
  }
  SUBCASE("and back again after a passing hitch") {
    counted.delay = [&](unsigned node) { return node == 0 && counted.reads[0] == 1 ? 150ms : 90ms; };
    counted.restore(0, size);
    CHECK(counted.reads[4] > 0);
    CHECK(counted.reads[0] > 20);
  }
}

TEST_CASE("an error of the process at any read is never taken for damage") {
  CountedReads counted({.code = {.n = 6, .k = 4, .packets = 1}, .size = 4 * 256, .packet_size = 256});
  for (unsigned node = 0; node < 3; ++node) spoil(counted.store, node, 0, 0, 60 * node, 50);
  const auto scan = [](std::span<const NodeReader> nodes) {
    Meter meter({});
    scan_nodes(nodes, {1, meter});
  };
  const auto restore = [](std::span<const NodeReader> nodes) {
    Bytes output;
    restore_file(nodes, *memory_sink(output), {.partial = true}, {});
  };
  for (const auto call : {+scan, +restore}) {
    for (unsigned failing = 0, reads = 1; failing < reads; ++failing) {
      CAPTURE(failing);
      const std::vector<NodeReader> nodes = counted.open();
      reads = 0;
      counted.files.watcher = [&](const Event& /*event*/) {
        if (reads++ == failing)
          throw Error(ErrorKind::io, "out of something", failing % 2 == 0 ? ENOMEM : EMFILE);
      };
      try {
        call(nodes);
        CHECK(reads == failing);
      } catch (const Error& error) {
        if (error.error_number() == 0) throw;
        ++reads;
      }
      counted.files.watcher = {};
    }
  }
}

}  // namespace regrow::test
