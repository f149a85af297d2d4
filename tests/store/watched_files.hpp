#pragma once

#include <functional>
#include <mutex>

#include "shards/io/file_system.hpp"

namespace regrow::test {

enum class Action { read, write, resize, sync, create, rename, remove, sync_folder };

struct Event {
  Action action;
  std::string path;
  std::uint64_t offset = 0;
  std::uint64_t size = 0;
  ByteView bytes{};  ///< Of a write; of a read, the room that it is about to fill.
  std::string to{};  ///< Of a rename.
};

/// Tells `watcher` of each call before it passes it on. The watcher may throw, as a failing disk would.
class WatchedFiles : public FileSystem {
 public:
  explicit WatchedFiles(FileSystem& inner) : inner_(inner) {}

  PathKind kind(const std::string& path) override { return inner_.kind(path); }
  std::unique_ptr<File> open(const std::string& path, Access access) override {
    if (access == Access::create) tell({Action::create, path});
    return std::make_unique<WatchedFile>(*this, path, inner_.open(path, access));
  }
  std::vector<std::string> list(const std::string& folder) override { return inner_.list(folder); }
  void make_folder(const std::string& folder) override { inner_.make_folder(folder); }
  void rename(const std::string& from, const std::string& to) override {
    tell({.action = Action::rename, .path = from, .to = to});
    inner_.rename(from, to);
  }
  void remove(const std::string& path) override {
    tell({Action::remove, path});
    inner_.remove(path);
  }
  void sync_folder(const std::string& folder) override {
    tell({Action::sync_folder, folder});
    inner_.sync_folder(folder);
  }
  bool remove_abandoned(const std::string& path) override {
    tell({Action::remove, path});
    return inner_.remove_abandoned(path);
  }
  std::uint32_t mark(const std::string& path) override { return inner_.mark(path); }
  bool put_mark(const std::string& path, std::uint32_t mark) override { return inner_.put_mark(path, mark); }
  void grant(const std::string& path, const Grant& grant) override { inner_.grant(path, grant); }
  FolderState folder_state(const std::string& folder) override {
    return kind(folder) == PathKind::folder ? FolderState::filled : FolderState::missing;
  }

  std::function<void(const Event&)> watcher;
  /// Leaves a hole where a long run of zeros is written, so that a huge file takes little room.
  bool skip_zeros = false;

 private:
  class WatchedFile final : public File {
   public:
    WatchedFile(WatchedFiles& files, std::string path, std::unique_ptr<File> inner)
        : files_(files), path_(std::move(path)), inner_(std::move(inner)) {}

    std::size_t read(std::uint64_t offset, std::span<std::uint8_t> into) override {
      files_.tell({Action::read, path_, offset, into.size(), into});
      return inner_->read(offset, into);
    }
    void write(std::uint64_t offset, std::span<const ByteView> parts) override {
      for (const ByteView part : parts) {
        files_.tell({Action::write, path_, offset, part.size(), part});
        if (!files_.skip_zeros || !is_hole(part)) inner_->write_bytes(offset, part);
        offset += part.size();
      }
    }
    std::uint64_t size() override { return inner_->size(); }
    void resize(std::uint64_t size) override {
      files_.tell({Action::resize, path_});
      inner_->resize(size);
    }
    void sync() override {
      files_.tell({Action::sync, path_});
      inner_->sync();
    }

   private:
    static bool is_hole(ByteView part) {
      return part.size() > 4096 && part[0] == 0 && std::equal(part.begin(), part.end() - 1, part.begin() + 1);
    }

    WatchedFiles& files_;
    std::string path_;
    std::unique_ptr<File> inner_;
  };

  void tell(const Event& event) {
    const std::scoped_lock lock(mutex_);
    if (watcher) watcher(event);
  }

  FileSystem& inner_;
  std::mutex mutex_;
};

}  // namespace regrow::test
