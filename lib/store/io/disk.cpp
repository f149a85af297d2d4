#include <dirent.h>
#include <sys/file.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <filesystem>

#include "base/fail.hpp"
#include "shards/io/path.hpp"
#include "store/io/disk.hpp"
#include "store/io/disk_permissions.hpp"

namespace regrow::folder_store {
namespace {

bool is_still_named(const Descriptor& file) {
  const std::optional<struct stat> named = examine(file.name());
  return named && inode_of(*named) == inode_of(file.status());
}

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
    if (uninterrupted(::ftruncate, descriptor_.get(), static_cast<off_t>(size)) != 0)
      fail_system("resize", descriptor_.name());
  }
  void sync() override { descriptor_.sync(); }
  bool has_its_name() override { return is_still_named(descriptor_); }
  void expect_scattered_reads() override { ::posix_fadvise(descriptor_.get(), 0, 0, POSIX_FADV_RANDOM); }

 private:
  Descriptor descriptor_;
};

std::optional<Descriptor> open_unless(int excuse, const std::string& path, int flags) {
  try {
    return Descriptor(path, flags);
  } catch (const Error& error) {
    if (error.error_number() != excuse) throw;
    return {};
  }
}

std::vector<std::string> first_names(const std::string& folder, std::size_t most) {
  const auto close = [](DIR* open) { ::closedir(open); };
  const std::unique_ptr<DIR, decltype(close)> entries(uninterrupted(::opendir, folder.c_str()), close);
  if (!entries) fail_system("list", folder);
  std::vector<std::string> names;
  while (names.size() < most) {
    errno = 0;
    const dirent* entry = uninterrupted(::readdir, entries.get());
    if (entry == nullptr && errno != 0) fail_system("list", folder);
    if (entry == nullptr) break;
    const std::string name = entry->d_name;
    if (name != "." && name != "..") names.push_back(name);
  }
  return names;
}

// A bind mount of the same disk has its parent's device number, so the kernel must be asked.
bool is_mount_root(const std::string& folder) {
  struct statx status {};
  return uninterrupted(::statx, AT_FDCWD, folder.c_str(), 0, 0, &status) == 0 &&
         (status.stx_attributes & STATX_ATTR_MOUNT_ROOT) != 0;
}

class Disk final : public FileSystem {
 public:
  PathKind kind(const std::string& path) override {
    const std::optional<struct stat> status = examine(path);
    if (!status) return PathKind::missing;
    if (S_ISREG(status->st_mode)) return PathKind::file;
    return S_ISDIR(status->st_mode) ? PathKind::folder : PathKind::special;
  }

  std::string identity(const std::string& path) override {
    std::optional<struct stat> status;
    medium_fault_of([&] { status = examine(path); });
    return status ? inode_of(*status) : path;
  }

  std::string follow(const std::string& path) override {
    constexpr unsigned most_links = 40;
    std::filesystem::path place = path;
    for (unsigned links = 0; links < most_links; ++links) {
      std::error_code no_link;
      const std::filesystem::path target = std::filesystem::read_symlink(place, no_link);
      if (no_link == std::errc::interrupted) continue;
      if (no_link) break;
      place = place.parent_path() / target;
    }
    return place;
  }

  std::unique_ptr<File> open(const std::string& path, Access access) override {
    if (access != Access::create) {
      return std::make_unique<DiskFile>(Descriptor(path, access == Access::read ? O_RDONLY : O_RDWR));
    }
    // What was left there is not reused, as others may have it open.
    remove_abandoned(path);
    std::optional<Descriptor> file = open_unless(EEXIST, path, O_RDWR | O_CREAT | O_EXCL);
    if (!file || file->try_flock(LOCK_EX) == Locking::busy || !is_still_named(*file)) return nullptr;
    return std::make_unique<DiskFile>(std::move(*file));
  }

  std::vector<std::string> list(const std::string& folder) override {
    std::vector<std::string> names = first_names(folder, SIZE_MAX);
    std::sort(names.begin(), names.end());
    return names;
  }

  void make_folder(const std::string& folder) override {
    if (kind(folder) == PathKind::folder) return;
    const std::string parent = parent_folder(folder);
    if (parent != folder) make_folder(parent);
    if (uninterrupted(::mkdir, folder.c_str(), 0777) == 0) return sync_folder(parent);
    const int cause = errno == EEXIST ? ENOTDIR : errno;
    if (kind(folder) == PathKind::folder) return;  // Another command has just made it.
    const std::string link = without_end_slashes(folder);
    if (const std::string target = follow(link); target != link) {
      throw Error(ErrorKind::io,
                  concat(folder, " is a link to ", target,
                         ", which is no folder; mount or make it, or repair with the option `away` or the "
                         "option `skip`"),
                  cause);
    }
    errno = cause;
    fail_system("make the folder", folder);
  }

  void rename(const std::string& from, const std::string& to) override {
    if (uninterrupted(std::rename, from.c_str(), to.c_str()) != 0) fail_system("rename a file to", to);
  }

  void remove(const std::string& path) override {
    if (uninterrupted(::unlink, path.c_str()) != 0 && errno != ENOENT) fail_system("remove", path);
  }

  void sync_folder(const std::string& folder) override {
    // A folder that may be written and not read cannot be opened, and so cannot be synced.
    if (const auto open = open_unless(EACCES, folder, O_RDONLY | O_DIRECTORY)) open->sync();
  }

  bool remove_abandoned(const std::string& path) override {
    if (kind(path) != PathKind::file) return false;
    bool is_removed = false;
    // Only a lock that is granted shows that nobody is writing the file. Another user's file stays too.
    medium_fault_of([&] {
      // NFS grants an exclusive lock only on a descriptor that is open for writing.
      std::optional<Descriptor> file = open_unless(EACCES, path, O_RDWR | O_NOFOLLOW);
      if (!file) file.emplace(path, O_RDONLY | O_NOFOLLOW);
      if (file->try_flock(LOCK_EX) != Locking::taken || !is_still_named(*file)) return;
      remove(path);
      is_removed = true;
    });
    return is_removed;
  }

  FolderState folder_state(const std::string& folder) override {
    const std::optional<struct stat> status = examine(folder);
    if (!status || !S_ISDIR(status->st_mode)) return FolderState::missing;
    const std::optional<struct stat> parent = examine(join(folder, ".."));
    if ((parent && parent->st_dev != status->st_dev) || is_mount_root(folder))
      return FolderState::mount_point;
    return first_names(folder, 1).empty() ? FolderState::empty : FolderState::filled;
  }

  std::optional<Permissions> permissions(const std::string& path) override { return read_permissions(path); }

  std::uint32_t mark(const std::string& path) override { return read_mark(path); }

  bool put_mark(const std::string& path, std::uint32_t mark) override {
    const Descriptor file(path, O_RDONLY);
    if (!write_mark(file, mark)) return false;
    file.sync();
    return true;
  }

  void grant(const std::string& path, const Grant& grant) override {
    apply_grant(Descriptor(path, O_RDONLY | O_NOFOLLOW), grant);
  }

  std::optional<Lock> try_lock(const LockRequest& request) override { return try_lock_folders(request); }
};

}  // namespace

FileSystem& disk() {
  static Disk& instance = *new Disk;  // Never destroyed, as other threads may be using it at exit.
  return instance;
}

}  // namespace regrow::folder_store
