#include "store/io/descriptor.hpp"

#include <poll.h>
#include <sys/file.h>
#include <sys/uio.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <climits>
#include <utility>

#include "base/fail.hpp"

namespace regrow::folder_store {

Descriptor::Descriptor(const std::string& path, int flags)
    : name_(path),
      descriptor_(uninterrupted([&] { return ::open(path.c_str(), flags | O_CLOEXEC, S_IRUSR | S_IWUSR); })) {
  if (descriptor_ < 0) fail_system((flags & O_CREAT) != 0 ? "create" : "open", path);
}

Descriptor::Descriptor(int open_descriptor, std::string name)
    : name_(std::move(name)), descriptor_(uninterrupted(::fcntl, open_descriptor, F_DUPFD_CLOEXEC, 0)) {
  if (descriptor_ < 0) fail_system("use", name_);
}

Descriptor::Descriptor(Descriptor&& other) noexcept
    : name_(std::move(other.name_)),
      descriptor_(std::exchange(other.descriptor_, -1)),
      locked_by_(other.locked_by_) {}

Descriptor::~Descriptor() {
  if (descriptor_ < 0) return;
  // A forked child shares the descriptor, so closing it here would leave the locks in force for as long as
  // the child lives. For the same reason the child must not unlock.
  if (locked_by_ != 0 && locked_by_ == ::getpid()) {
    struct flock all_bytes {};
    all_bytes.l_type = F_UNLCK;
    uninterrupted(::fcntl, descriptor_, F_OFD_SETLK, &all_bytes);
    uninterrupted(::flock, descriptor_, LOCK_UN);
  }
  ::close(descriptor_);
}

struct stat Descriptor::status() const {
  struct stat status {};
  if (uninterrupted(::fstat, descriptor_, &status) != 0) fail_system("examine", name_);
  return status;
}

void Descriptor::retry_or_fail(std::string_view action, short readiness) const {
  if (errno == EAGAIN) {  // An inherited pipe may be non-blocking.
    pollfd wanted{descriptor_, readiness, 0};
    ::poll(&wanted, 1, -1);
  } else if (errno != EINTR) {
    fail_system(action, name_);
  }
}

std::size_t Descriptor::read(std::optional<std::uint64_t> offset, std::span<std::uint8_t> into) const {
  std::size_t done = 0;
  while (done < into.size()) {
    const std::span<std::uint8_t> rest = into.subspan(done);
    const ssize_t count =
        offset ? ::pread(descriptor_, rest.data(), rest.size(), static_cast<off_t>(*offset + done))
               : ::read(descriptor_, rest.data(), rest.size());
    if (count == 0) break;
    if (count > 0) {
      done += count;
    } else {
      retry_or_fail("read", POLLIN);
    }
  }
  return done;
}

void Descriptor::write(std::optional<std::uint64_t> offset, std::span<const ByteView> parts) const {
  std::vector<iovec> vectors;
  vectors.reserve(parts.size());
  for (const ByteView part : parts) {
    if (!part.empty()) vectors.push_back({const_cast<std::uint8_t*>(part.data()), part.size()});
  }
  for (std::span<iovec> rest = vectors; !rest.empty();) {
    const int batch = static_cast<int>(std::min<std::size_t>(rest.size(), IOV_MAX));
    const ssize_t count = offset ? ::pwritev(descriptor_, rest.data(), batch, static_cast<off_t>(*offset))
                                 : ::writev(descriptor_, rest.data(), batch);
    if (count <= 0) {
      if (count == 0) errno = ENOSPC;
      retry_or_fail("write", POLLOUT);
      continue;
    }
    if (offset) *offset += count;
    std::size_t written = count;
    for (; !rest.empty() && written >= rest[0].iov_len; rest = rest.subspan(1)) written -= rest[0].iov_len;
    if (written > 0) rest[0] = {static_cast<char*>(rest[0].iov_base) + written, rest[0].iov_len - written};
  }
}

void Descriptor::sync() const {
  // These two mean that this kind of file has nothing to sync.
  if (uninterrupted(::fsync, descriptor_) != 0 && errno != EINVAL && errno != ENOTSUP)
    fail_system("sync", name_);
  // Network file systems and tapes report a failed write to whichever copy of a descriptor is closed.
  Descriptor copy(descriptor_, name_);
  if (::close(std::exchange(copy.descriptor_, -1)) != 0 && errno != EINTR) fail_system("close", name_);
}

Locking Descriptor::try_flock(int operation) {
  locked_by_ = ::getpid();
  if (uninterrupted(::flock, descriptor_, operation | LOCK_NB) == 0) return Locking::taken;
  if (errno == EWOULDBLOCK) return Locking::busy;
  require_lack_of_locks();
  return Locking::unsupported;
}

short Descriptor::lock_bytes(int command, short type, off_t start, off_t length) {
  if (locked_by_ == 0) locked_by_ = ::getpid();
  struct flock range {
    .l_type = type, .l_whence = SEEK_SET, .l_start = start, .l_len = length, .l_pid = 0
  };
  if (uninterrupted(::fcntl, descriptor_, command, &range) == 0) return range.l_type;
  require_lack_of_locks();
  return F_UNLCK;
}

void Descriptor::require_lack_of_locks() const {
  if (std::ranges::count(std::array{ENOLCK, ENOTSUP, ENOSYS, EINVAL, EBADF}, errno) == 0)
    fail_system("lock", name_);
}

std::optional<struct stat> examine(const std::string& path) {
  struct stat status {};
  if (uninterrupted(::stat, path.c_str(), &status) == 0) return status;
  if (errno != ENOENT && errno != ENOTDIR) fail_system("examine", path);
  return {};
}

std::string inode_of(const struct stat& status) { return concat(status.st_dev, ":", status.st_ino); }

}  // namespace regrow::folder_store
