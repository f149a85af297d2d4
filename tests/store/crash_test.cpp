#include "store/decode.hpp"
#include "store/encode.hpp"
#include "store/io/path.hpp"
#include "store/io/staged_file.hpp"
#include "store/test_store.hpp"
#include "store/watched_files.hpp"

namespace regrow::test {
namespace {

using Contents = std::map<std::string, Bytes>;

enum class Stop {
  kill,           // All that was done stays, and half of the write in hand.
  power_cut,      // Only what was synced stays.
  reordered_cut,  // Every change of name reached the disk, but only synced data did.
  full_disk,      // Nothing more can be written, but the program can clean up.
};

void fill(MemoryFileSystem& files, const Contents& contents) {
  files.make_folder("top");
  for (const auto& [path, bytes] : contents) write_file(files, path, bytes);
}

/// A disk that fails at one chosen change, and knows what it would hold afterwards.
class FailingDisk {
 public:
  FailingDisk(const Contents& start, Stop stop, unsigned changes) : stop_(stop), changes_left_(changes) {
    fill(memory_, start);
    for (const auto& [path, bytes] : start) durable_[path] = live_[path] = std::make_shared<Bytes>(bytes);
    files.watcher = [this](const Event& event) { watch(event); };
  }

  Contents remains() {
    if (stop_ == Stop::kill || stop_ == Stop::full_disk) return snapshot(memory_, "top");
    Contents contents;
    for (const auto& [path, synced] : stop_ == Stop::power_cut ? durable_ : live_) contents[path] = *synced;
    return contents;
  }

 private:
  void watch(const Event& event) {
    if (event.action == Action::read || (stop_ == Stop::full_disk && event.action == Action::remove)) return;
    if (changes_left_-- <= 0) {
      if (changes_left_ == -1 && event.action == Action::write) {
        memory_.open(event.path, Access::update)
            ->write_bytes(event.offset, event.bytes.first(event.size / 2));
      }
      throw Error(ErrorKind::io, "No space left on device");
    }
    if (event.action == Action::create) live_[event.path] = std::make_shared<Bytes>();
    if (event.action == Action::sync) *live_.at(event.path) = read_file(memory_, event.path);
    if (event.action == Action::rename) live_[event.to] = live_.at(event.path);
    if (event.action == Action::rename || event.action == Action::remove) live_.erase(event.path);
    if (event.action == Action::sync_folder) {
      const auto is_inside = [&](const auto& entry) { return parent_folder(entry.first) == event.path; };
      std::erase_if(durable_, is_inside);
      std::copy_if(live_.begin(), live_.end(), std::inserter(durable_, durable_.end()), is_inside);
    }
  }

  Stop stop_;
  std::int64_t changes_left_;
  MemoryFileSystem memory_;
  std::map<std::string, std::shared_ptr<Bytes>> live_;  // Each file's name, and its bytes as last synced.
  std::map<std::string, std::shared_ptr<Bytes>> durable_;

 public:
  WatchedFiles files{memory_};
};

/// Stops `command` at each write, sync and rename in turn, in each way, and hands `check` what remains. The
/// last time the command has finished, and the stop comes just after it.
void stop_everywhere(const Contents& start, const std::function<void(FileSystem&)>& command,
                     const std::function<void(FileSystem&, bool finished)>& check) {
  for (const Stop stop : {Stop::kill, Stop::power_cut, Stop::reordered_cut, Stop::full_disk}) {
    bool finished = false;
    unsigned changes = 0;
    for (; !finished; ++changes) {
      INFO("stop ", static_cast<int>(stop), " after ", changes, " changes");
      FailingDisk failing(start, stop, changes);
      try {
        command(failing.files);
        finished = true;
      } catch (const Error& error) {
        REQUIRE(error.kind() == ErrorKind::io);
      }
      const Contents remains = failing.remains();
      for (const auto& [path, bytes] : remains) {
        if (stop == Stop::full_disk) REQUIRE_FALSE(StagedFile::is_hidden_name(base_name(path)));
      }
      MemoryFileSystem after;
      fill(after, remains);
      check(after, finished);
    }
    CHECK(changes > 4);
  }
}

const char* const crash_root = "top/store";

void require_healthy(FileSystem& files, const Bytes& data) {
  REQUIRE(verify_paths(files, {crash_root}, {}).condition == Condition::healthy);
  REQUIRE(decode_from(files, {crash_root}) == data);
  for (const auto& [path, bytes] : snapshot(files, crash_root)) {
    REQUIRE_FALSE(StagedFile::is_hidden_name(base_name(path)));
  }
}

}  // namespace

TEST_CASE("a repair stopped at any write, sync or rename loses nothing, and finishes when run again") {
  MemoryFileSystem memory;
  const TestStore store(memory, {.size = 400, .packet_size = 16, .root = crash_root});
  // Each kind of writing: a new shard, a shifted one, and packets, tables and a header in place. Segment 0
  // has no packet to spare.
  store.lose(0, 0);
  store.lose(0, 1);
  for (unsigned slot = 0; slot < 4; ++slot) store.damage_packet(3, 0, slot);
  store.damage_table(4, 1, 1);
  store.flip(5, 0, 3);
  Bytes shifted = store.read(2, 1);
  shifted.insert(shifted.begin(), 7);
  store.write(2, 1, shifted);

  const auto repair = [](FileSystem& files) { repair_in_process(files, crash_root, {}, {.threads = 1}); };
  stop_everywhere(snapshot(memory, "top"), repair, [&](FileSystem& files, bool finished) {
    REQUIRE(decode_from(files, {crash_root}) == store.data);
    if (!finished) repair(files);
    require_healthy(files, store.data);
  });
}

TEST_CASE("a stopped encode never passes for whole, and finishes when run again") {
  const Bytes data = random_bytes(100, 1);
  const auto encode = [&](FileSystem& files) {
    encode_to_store(files, Code({.n = 3, .k = 2}), *memory_source(data), crash_root,
                    {.packet_size = 16, .run = {1}});
  };
  stop_everywhere({}, encode, [&](FileSystem& files, bool finished) {
    const auto shards = snapshot(files, "top");
    const bool all_there = 3 == std::count_if(shards.begin(), shards.end(), [](const auto& entry) {
                             return entry.first.ends_with(".shard");
                           });
    REQUIRE((all_there || !finished));
    if (!all_there) encode(files);
    require_healthy(files, data);
  });
}

TEST_CASE("while a file is replaced, the old version or the new one decodes at every moment") {
  MemoryFileSystem memory;
  const TestStore old(memory, {.code = {.n = 4, .k = 3}, .size = 90, .packet_size = 16, .root = crash_root});
  const Bytes next = random_bytes(70, 2);
  const auto replace = [&](FileSystem& files) {
    encode_to_store(files, old.code, *memory_source(next), crash_root,
                    {.name = "f", .overwrite = true, .run = {1}});
  };
  stop_everywhere(snapshot(memory, "top"), replace, [&](FileSystem& files, bool finished) {
    const Bytes found = decode_from(files, {crash_root});
    REQUIRE((found == next || (found == old.data && !finished)));
    if (!finished) replace(files);
    require_healthy(files, next);
    REQUIRE(snapshot(files, crash_root).size() == 4);
  });
}

TEST_CASE("a stopped decode leaves the old output or the whole new one") {
  MemoryFileSystem memory;
  const TestStore store(memory, {.size = 400, .packet_size = 16, .root = crash_root});
  const Bytes old_output{1, 2, 3};
  write_file(memory, "top/out", old_output);
  const auto decode = [](FileSystem& files) {
    decode_paths(files, {crash_root}, *staged_sink(files, "top/out", true), {.run = {1}});
  };
  stop_everywhere(snapshot(memory, "top"), decode, [&](FileSystem& files, bool finished) {
    const Bytes found = read_file(files, "top/out");
    REQUIRE((found == store.data || (found == old_output && !finished)));
    decode(files);
    REQUIRE(read_file(files, "top/out") == store.data);
    REQUIRE(files.list("top") == Paths{"out", "store"});
  });
}

}  // namespace regrow::test
