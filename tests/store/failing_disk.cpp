#include "store/failing_disk.hpp"

#include "shards/format/names.hpp"
#include "shards/io/path.hpp"
#include "store/io/staged_file.hpp"
#include "store/watched_files.hpp"

namespace regrow::test {
namespace {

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

}  // namespace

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
        if (stop == Stop::full_disk) REQUIRE_FALSE(is_staged_name(base_name(path)));
      }
      MemoryFileSystem after;
      fill(after, remains);
      check(after, finished);
    }
    CHECK(changes > 4);
  }
}

}  // namespace regrow::test
