#pragma once

#include <map>
#include <mutex>

#include "base/fail.hpp"
#include "shards/io/memory.hpp"
#include "shards/io/path.hpp"

namespace regrow::test {

/// Stands in for the disk, so that tests of stores are quick. It has no locks, links or permissions.
class MemoryFileSystem : public FileSystem {
 public:
  PathKind kind(const std::string& path) override {
    const std::scoped_lock lock(mutex_);
    const auto entry = entries_.find(path);
    if (entry == entries_.end()) return PathKind::missing;
    return entry->second ? PathKind::file : PathKind::folder;
  }

  std::unique_ptr<File> open(const std::string& path, Access access) override {
    const std::scoped_lock lock(mutex_);
    if (access == Access::create) entries_[path] = std::make_shared<Content>();
    return std::make_unique<Handle>(find(path));
  }

  std::vector<std::string> list(const std::string& folder) override {
    const std::scoped_lock lock(mutex_);
    const std::string prefix = join(folder, "");
    std::vector<std::string> names;
    for (auto entry = entries_.upper_bound(prefix); entry != entries_.end(); ++entry) {
      const std::string& path = entry->first;
      if (!path.starts_with(prefix)) break;
      if (path.find('/', prefix.size()) == std::string::npos) names.push_back(path.substr(prefix.size()));
    }
    return names;
  }

  void make_folder(const std::string& folder) override {
    const std::scoped_lock lock(mutex_);
    for (std::string path = folder; entries_.emplace(path, nullptr).second;) path = parent_folder(path);
  }

  void rename(const std::string& from, const std::string& to) override {
    const std::scoped_lock lock(mutex_);
    auto content = find(from);
    entries_.erase(from);
    entries_[to] = std::move(content);
  }

  void remove(const std::string& path) override {
    const std::scoped_lock lock(mutex_);
    entries_.erase(path);
  }

  void sync_folder(const std::string& /*folder*/) override {}

  std::uint32_t mark(const std::string& path) override {
    const std::scoped_lock lock(mutex_);
    return find(path)->mark;
  }

  bool put_mark(const std::string& path, std::uint32_t mark) override {
    grant(path, {.mark = mark});
    return true;
  }

  void grant(const std::string& path, const Grant& grant) override {
    const std::scoped_lock lock(mutex_);
    if (grant.mark != 0) find(path)->mark = grant.mark;
  }

  bool remove_abandoned(const std::string& path) override {
    remove(path);
    return true;
  }

  FolderState folder_state(const std::string& folder) override {
    return kind(folder) == PathKind::folder ? FolderState::filled : FolderState::missing;
  }

 private:
  struct Content {
    std::mutex mutex;
    Bytes bytes;
    MemoryFile file{bytes};
    std::uint32_t mark = 0;
  };

  class Handle final : public File {
   public:
    explicit Handle(std::shared_ptr<Content> content) : content_(std::move(content)) {}

    std::size_t read(std::uint64_t offset, std::span<std::uint8_t> into) override {
      const std::scoped_lock lock(content_->mutex);
      return content_->file.read(offset, into);
    }
    void write(std::uint64_t offset, std::span<const ByteView> parts) override {
      const std::scoped_lock lock(content_->mutex);
      content_->file.write(offset, parts);
    }
    std::uint64_t size() override {
      const std::scoped_lock lock(content_->mutex);
      return content_->file.size();
    }
    void resize(std::uint64_t size) override {
      const std::scoped_lock lock(content_->mutex);
      content_->file.resize(size);
    }
    void sync() override {}

   private:
    std::shared_ptr<Content> content_;
  };

  std::shared_ptr<Content> find(const std::string& path) const {
    const auto entry = entries_.find(path);
    if (entry == entries_.end() || !entry->second)
      fail(ErrorKind::io, "cannot open ", path, ": no such file");
    return entry->second;
  }

  std::mutex mutex_;
  std::map<std::string, std::shared_ptr<Content>> entries_;  // Null for a folder.
};

}  // namespace regrow::test
