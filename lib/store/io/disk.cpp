#include <dirent.h>
#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <filesystem>
#include <set>

#include "base/fail.hpp"
#include "store/io/descriptor.hpp"
#include "store/io/file_system.hpp"
#include "store/io/path.hpp"

namespace regrow {
namespace {

class DiskFile final : public File {
 public:
  explicit DiskFile(Descriptor descriptor) : descriptor_(std::move(descriptor)) {}

  std::size_t read(std::uint64_t offset, std::span<std::uint8_t> into) override {
    return descriptor_.read(offset, into);
  }
  void write(std::uint64_t offset, std::span<const ByteView> parts) override {
    descriptor_.write(offset, parts);
  }
  std::uint64_t size() override { return descriptor_.status().st_size; }
  void resize(std::uint64_t size) override {
    if (::ftruncate(descriptor_.get(), static_cast<off_t>(size)) != 0) {
      fail_system("resize", descriptor_.name());
    }
  }
  void sync() override { descriptor_.sync(); }

 private:
  Descriptor descriptor_;
};

/// False only if LOCK_NB met another holder. A file system that has no locks counts as locked.
bool take_lock(const Descriptor& descriptor, int operation) {
  while (::flock(descriptor.get(), operation) != 0) {
    if (errno != EINTR) return errno != EWOULDBLOCK;
  }
  return true;
}

std::string inode(const struct stat& status) { return concat(status.st_dev, ":", status.st_ino); }

std::unique_ptr<File> create(const std::string& path) {
  while (true) {
    Descriptor descriptor(path, O_RDWR | O_CREAT | O_NOFOLLOW);
    take_lock(descriptor, LOCK_EX);
    // Whoever held it meanwhile has renamed or removed it, unless they were killed.
    struct stat named {};
    if (::lstat(path.c_str(), &named) != 0 || inode(named) != inode(descriptor.status())) continue;
    auto file = std::make_unique<DiskFile>(std::move(descriptor));
    if (named.st_size > 0) file->resize(0);
    return file;
  }
}

// Some file systems have no owners or modes, so a refusal is no error.
void hand_on_access(const std::string& old_file, const std::string& new_file) {
  struct stat old {};
  if (::stat(old_file.c_str(), &old) != 0 || !S_ISREG(old.st_mode)) return;
  [[maybe_unused]] const int ignored = ::chown(new_file.c_str(), old.st_uid, old.st_gid);
  ::chmod(new_file.c_str(), old.st_mode & ACCESSPERMS);
}

class Disk final : public FileSystem {
 public:
  PathKind kind(const std::string& path) override {
    struct stat status {};
    if (::stat(path.c_str(), &status) != 0) {
      if (errno != ENOENT && errno != ENOTDIR) fail_system("examine", path);
      return PathKind::missing;
    }
    if (S_ISREG(status.st_mode)) return PathKind::file;
    return S_ISDIR(status.st_mode) ? PathKind::folder : PathKind::special;
  }

  std::string identity(const std::string& path) override {
    struct stat status {};
    return ::stat(path.c_str(), &status) == 0 ? inode(status) : path;
  }

  std::string follow(const std::string& path) override {
    constexpr unsigned most_links = 40;
    std::filesystem::path place = path;
    for (unsigned links = 0; links < most_links; ++links) {
      std::error_code no_link;
      const std::filesystem::path target = std::filesystem::read_symlink(place, no_link);
      if (no_link) break;
      place = place.parent_path() / target;
    }
    return place;
  }

  std::unique_ptr<File> open(const std::string& path, Access access) override {
    if (access == Access::create) return create(path);
    return std::make_unique<DiskFile>(Descriptor(path, access == Access::read ? O_RDONLY : O_RDWR));
  }

  std::vector<std::string> list(const std::string& folder) override {
    const auto close = [](DIR* open) { ::closedir(open); };
    const std::unique_ptr<DIR, decltype(close)> entries(::opendir(folder.c_str()), close);
    if (!entries) fail_system("list", folder);
    std::vector<std::string> names;
    for (errno = 0; const dirent* entry = ::readdir(entries.get()); errno = 0) {
      const std::string name = entry->d_name;
      if (name != "." && name != "..") names.push_back(name);
    }
    if (errno != 0) fail_system("list", folder);
    std::sort(names.begin(), names.end());
    return names;
  }

  void make_folder(const std::string& folder) override {
    if (kind(folder) == PathKind::folder) return;
    const std::string parent = parent_folder(folder);
    if (parent != folder) make_folder(parent);
    if (::mkdir(folder.c_str(), 0777) != 0) {
      const int cause = errno;
      if (kind(folder) == PathKind::folder) return;
      if (const std::string target = follow(without_end_slashes(folder));
          target != without_end_slashes(folder)) {
        fail(ErrorKind::io, folder, " is a link to ", target,
             ", which is no folder; mount or make it, or have repair --skip that node");
      }
      errno = cause == EEXIST ? ENOTDIR : cause;
      fail_system("make the folder", folder);
    }
    sync_folder(parent);
  }

  void rename(const std::string& from, const std::string& to) override {
    hand_on_access(to, from);
    if (std::rename(from.c_str(), to.c_str()) != 0) fail_system("rename a file to", to);
  }

  void remove(const std::string& path) override {
    if (::unlink(path.c_str()) != 0 && errno != ENOENT) fail_system("remove", path);
  }

  void sync_folder(const std::string& folder) override { Descriptor(folder, O_RDONLY | O_DIRECTORY).sync(); }

  FolderLock lock(const std::vector<std::string>& folders, LockMode mode) override {
    auto held = std::make_shared<std::vector<Descriptor>>();
    std::set<std::string> seen;  // Two links to one folder would wait for each other.
    for (const std::string& folder : folders) {
      try {
        Descriptor descriptor(folder, O_RDONLY | O_DIRECTORY);
        if (seen.insert(inode(descriptor.status())).second) held->push_back(std::move(descriptor));
      } catch (const Error&) {
        continue;  // What cannot be opened cannot be used either, and that is reported when it is tried.
      }
    }
    // Never wait while holding another: then no two commands can deadlock, in whatever order they ask.
    const int operation = mode == LockMode::shared ? LOCK_SH : LOCK_EX;
    const auto is_busy = [&](const Descriptor& folder) { return !take_lock(folder, operation | LOCK_NB); };
    while (true) {
      const auto busy = std::find_if(held->begin(), held->end(), is_busy);
      if (busy == held->end()) return held;
      for (const Descriptor& folder : *held) take_lock(folder, LOCK_UN);
      take_lock(*busy, operation);
    }
  }
};

}  // namespace

FileSystem& disk() {
  static Disk instance;
  return instance;
}

}  // namespace regrow
