#pragma once

#include <fcntl.h>
#include <sys/stat.h>

#include <cerrno>

#include "shards/io/file_system.hpp"
#include "shards/io/refusal.hpp"

namespace regrow::folder_store {

/// Makes a system call, and makes it again for as long as a signal interrupts it.
template <class Call, class... Arguments>
auto uninterrupted(const Call& call, Arguments... arguments) {
  while (true) {
    const auto result = call(arguments...);
    bool has_failed = false;
    if constexpr (std::is_pointer_v<decltype(result)>) {
      has_failed = result == nullptr;
    } else {
      has_failed = result < 0;
    }
    if (!has_failed || errno != EINTR) return result;
    errno = 0;  // readdir() tells its end from a failure only by this.
  }
}

/// What comes of asking for a lock.
enum class Locking { taken, busy, unsupported };

/// A POSIX file descriptor, with calls that finish their job or throw.
class Descriptor {
 public:
  /// A file that it creates is private.
  Descriptor(const std::string& path, int flags);
  /// Duplicates one that is open already; `name` is for messages.
  Descriptor(int open_descriptor, std::string name);
  Descriptor(Descriptor&& other) noexcept;
  Descriptor& operator=(Descriptor&&) = delete;
  ~Descriptor();

  int get() const { return descriptor_; }
  const std::string& name() const { return name_; }
  struct stat status() const;

  /// With no offset, these use and advance the descriptor's own. read() falls short only at the end.
  std::size_t read(std::optional<std::uint64_t> offset, std::span<std::uint8_t> into) const;
  void write(std::optional<std::uint64_t> offset, std::span<const ByteView> parts) const;
  /// Also fails for what closing would report.
  void sync() const;

  /// flock(), without waiting. This and all other locks on the descriptor end when it is destroyed.
  Locking try_flock(int operation);
  /// fcntl() for a lock on some bytes. Returns the type of lock that the call reports,
  /// which is F_UNLCK where there are no such locks.
  short lock_bytes(int command, short type, off_t start, off_t length);

 private:
  void retry_or_fail(std::string_view action, short readiness) const;
  void require_lack_of_locks() const;

  std::string name_;
  int descriptor_;
  pid_t locked_by_ = 0;
};

/// Follows symbolic links. Nothing if the path leads nowhere.
std::optional<struct stat> examine(const std::string& path);
/// Tells files apart.
std::string inode_of(const struct stat& status);

/// FileSystem::try_lock() for the operating system's folders. disk_locks.cpp says how it works.
std::optional<Lock> try_lock_folders(const LockRequest& request);

}  // namespace regrow::folder_store
