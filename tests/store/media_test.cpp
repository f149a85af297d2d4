// Stores on file systems that the tests stand in for. scripts/test-as-root tries the real ones.
#include <cctype>
#include <cerrno>
#include <set>
#include <utility>

#include "base/fail.hpp"
#include "shards/io/path.hpp"
#include "shards/io/refusal.hpp"
#include "store/commands.hpp"
#include "store/test_store.hpp"
#include "store/watched_files.hpp"

namespace regrow::test {
namespace {

const StoreOptions six_nodes{.code = {.n = 6, .k = 4}};

void replace_file(const TestStore& store, const std::string& name, const Bytes& data) {
  encode_to_store(store.files, store.code, *memory_source(data), store.root,
                  {.name = name, .overwrite = true});
}

/// Like exFAT, it takes the two cases for one name, and refuses names that are not UTF-8.
class CaseBlindFiles final : public MemoryFileSystem {
 public:
  PathKind kind(const std::string& path) override { return MemoryFileSystem::kind(folded(path)); }
  std::unique_ptr<File> open(const std::string& path, Access access) override {
    return MemoryFileSystem::open(folded(path), access);
  }
  void rename(const std::string& from, const std::string& to) override {
    MemoryFileSystem::rename(folded(from), folded(to));
  }
  void remove(const std::string& path) override { MemoryFileSystem::remove(folded(path)); }

 private:
  // The tests' names have only ASCII and characters of three bytes.
  static std::string folded(std::string path) {
    if (std::ranges::count_if(path, [](char byte) { return (byte & 0x80) != 0; }) % 3 != 0) {
      throw Error(ErrorKind::io, "the name is not UTF-8", EILSEQ);
    }
    for (char& letter : path) letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
    return path;
  }
};

/// Every node folder is a mount point, but for those that are named.
class MountedFiles final : public MemoryFileSystem {
 public:
  FolderState folder_state(const std::string& folder) override {
    if (!plain.contains(folder)) return FolderState::mount_point;
    return list(folder).empty() ? FolderState::empty : FolderState::filled;
  }

  std::set<std::string> plain;
};

/// Counts what it is asked, and each name that it lists.
class CountingFiles final : public MemoryFileSystem {
 public:
  PathKind kind(const std::string& path) override {
    ++cost;
    return MemoryFileSystem::kind(path);
  }
  std::vector<std::string> list(const std::string& folder) override {
    std::vector<std::string> names = MemoryFileSystem::list(folder);
    cost += names.size();
    return names;
  }

  std::size_t cost = 0;
};

}  // namespace

TEST_CASE("where case is ignored a name never overwrites or removes its twin") {
  CaseBlindFiles files;
  const TestStore store(files, {.code = six_nodes.code, .name = "Photo.jpg"});
  check_error(ErrorKind::invalid, "of 'Photo.jpg'", [&] { replace_file(store, "photo.jpg", {1}); });
  check_error(ErrorKind::invalid, "no file called",
              [&] { remove_from_store(files, store.root, "photo.jpg", {}); });
  CHECK(store.decodes());
}

TEST_CASE("a long name is never cut within a character") {
  CaseBlindFiles files;
  std::string name;
  for (unsigned i = 0; i < 70; ++i) name += "\xe5\x86\x99";
  const TestStore store(files, {.code = six_nodes.code, .name = name});
  replace_file(store, name, {1});
  CHECK(decode_from(files, {store.root}) == Bytes{1});
}

TEST_CASE("nothing is written where a disk is not mounted and the node is named") {
  MountedFiles files;
  const TestStore store(files, six_nodes);
  store.lose_node(3);
  store.lose_node(5);
  files.plain = {store.folder(3)};
  const char* const words = "the disk of node 3 seems not to be mounted";
  check_error(ErrorKind::io, words, [&] { replace_file(store, "g", {1}); });
  CHECK(mentions(store.verify().notes, words));
  const RepairSummary summary = store.repair();
  CHECK(summary.mended_nodes == std::vector<unsigned>{5});
  check_error(ErrorKind::io, words, [&] { require_complete(summary); });
  CHECK(store.repair({.skip = {3}}).failed_nodes.empty());
  CHECK(files.list(store.folder(3)).empty());

  write_file(files, store.folder(3) + "/meant-to-be-plain", {});
  CHECK(store.repair().mended_nodes == std::vector<unsigned>{3});
  store.check_whole();
}

TEST_CASE("one disk that is read-only or full does not keep the others from repair") {
  for (const Action failing : {Action::write, Action::sync}) {
    MemoryFileSystem memory;
    WatchedFiles files(memory);
    const TestStore store(files, six_nodes);
    store.damage_packet(1, 0, 0);
    store.lose_node(4);
    files.watcher = [&](const Event& event) {
      if (event.action == failing && event.path == store.path(1))
        throw Error(ErrorKind::io, "the disk is full", ENOSPC);
    };
    const RepairSummary summary = store.repair();
    CHECK(summary.mended_nodes == std::vector<unsigned>{4});
    CHECK(summary.failed_nodes == std::vector<unsigned>{1});
    CHECK(summary.lost_packets == store.code.packets() * store.geometry.segments());
    check_error(ErrorKind::io, "node 1 is not repaired: the disk is full",
                [&] { require_complete(summary); });
    CHECK(store.verify().lost_packets == (failing == Action::write ? 1 : 0));
    files.watcher = {};
    store.repair();
    store.check_whole();
  }
}

TEST_CASE("where most shards cannot be read decode warns of a newer version and remove refuses") {
  MemoryFileSystem memory;
  WatchedFiles files(memory);
  const TestStore store(files, {.code = {.n = 6, .k = 2}});
  files.watcher = [&](const Event& event) {
    if (event.action == Action::read && event.path > store.path(1))
      throw Error(ErrorKind::io, "not yours", EACCES);
  };
  Bytes data;
  CHECK(
      mentions(decode_paths(files, {store.root}, *memory_sink(data), {}).notes, "may be of a newer version"));
  check_error(ErrorKind::io, "cannot remove", [&] { remove_from_store(files, store.root, "f", {}); });
}

TEST_CASE("a file can be removed from disks that are full") {
  MemoryFileSystem memory;
  WatchedFiles files(memory);
  const TestStore store(files, six_nodes);
  files.watcher = [&](const Event& event) {
    if (event.action != Action::write ||
        memory.kind(join(parent_folder(event.path), "f.0.shard")) != PathKind::file)
      return;
    throw Error(ErrorKind::io, "the disk is full", ENOSPC);
  };
  remove_from_store(files, store.root, "f", {});
  CHECK(snapshot(files, store.root).size() == 6);
  check_error(ErrorKind::invalid, "was removed", [&] { store.decodes(); });
}

TEST_CASE("work on one file costs the same however many others there are") {
  std::vector<std::size_t> costs;
  for (const unsigned others : {2, 100}) {
    CountingFiles files;
    const TestStore store(files, six_nodes);
    for (unsigned other = 0; other < others; ++other) replace_file(store, concat("f", other), {1});
    files.cost = 0;
    store.lose_node(2);
    CHECK(store.decodes());
    CHECK(decode_from(files, {store.folder(0), store.folder(1), store.folder(3), store.folder(4)},
                      {.name = "f"}) == store.data);
    CHECK(verify_paths(files, {store.root}, {}, "f").files.size() == 1);
    CHECK(store.repair({.name = "f"}).mended_nodes.size() == 1);
    replace_file(store, "f", {2});
    remove_from_store(files, store.root, "f", {});
    costs.push_back(files.cost);
  }
  CHECK(costs[0] == costs[1]);
}

TEST_CASE("a small file that is replaced or removed while its store is verified is not called damaged") {
  MemoryFileSystem files;
  const TestStore store(files, six_nodes);
  for (const char* name : {"g", "h"}) replace_file(store, name, {1});
  bool has_run = false;
  const auto meanwhile = [&](std::uint64_t /*done*/, std::uint64_t /*total*/) {
    if (std::exchange(has_run, true)) return true;
    replace_file(store, "g", {2, 3});
    remove_from_store(files, store.root, "h", {});
    return true;
  };
  const Health health = verify_paths(files, {store.root}, {1, meanwhile});
  CHECK(health.condition == Condition::healthy);
  REQUIRE(health.files.size() == 2);
  CHECK(health.files[1].file.size == 2);
}

TEST_CASE("a file is not called lost while a search would find its renamed shards") {
  MemoryFileSystem files;
  const TestStore store(files, six_nodes);
  for (const unsigned node : {0, 1}) files.rename(store.path(node), store.folder(node) + "/renamed");
  store.write(2, 0, ByteView(store.read(2)).first(store.geometry.record_offset(1, 0)));
  CHECK(store.decodes());
  CHECK(verify_paths(files, {store.root}, {}, "f").condition == Condition::repairable);
  CHECK(store.repair({.name = "f"}).lost_ranges.empty());
  store.check_whole();
}

}  // namespace regrow::test
