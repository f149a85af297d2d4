// How shards are reached.
//
// Everything above this folder works through File and FileSystem, so the same code runs on buffers, on a
// disk, on the disks of a cluster, and on the failing disks of the tests. A fault of one disk lets the others
// stand in for it, while a fault of the process ends the call (refusal.hpp).
#pragma once

#include <memory>
#include <regrow/types.hpp>
#include <string>
#include <vector>

#include "shards/io/permissions.hpp"

namespace regrow {

/// An open file. Threads may share one. Failures throw ErrorKind::io, naming the path and the cause.
class File {
 public:
  virtual ~File() = default;

  /// Fills `into`, and returns less only at the file's end.
  virtual std::size_t read(std::uint64_t offset, std::span<std::uint8_t> into) = 0;
  /// All of its bytes, if they lie in memory that never moves. Else empty.
  virtual ByteView in_memory() { return {}; }
  /// The file's own memory for these bytes, or null. They may be made there, and then cost write() no copy.
  virtual std::uint8_t* room(std::uint64_t /*offset*/, std::size_t /*bytes*/) { return nullptr; }
  /// Writes `parts` end to end.
  virtual void write(std::uint64_t offset, std::span<const ByteView> parts) = 0;
  virtual std::uint64_t size() = 0;
  virtual void resize(std::uint64_t size) = 0;
  /// Makes all that was written survive a power cut.
  virtual void sync() = 0;
  /// Whether the path at which it was opened still leads to it.
  virtual bool has_its_name() { return true; }
  /// A hint that the reads will not be in order, so that reading ahead would be wasted.
  virtual void expect_scattered_reads() {}

  void write_bytes(std::uint64_t offset, ByteView bytes) { write(offset, {&bytes, 1}); }
};

enum class Access {
  read,
  update,
  create,  ///< Starts empty, and private. Opening gives null while another has the path open in this way.
};

enum class PathKind { missing, file, folder, special };

enum class LockMode { shared, exclusive };

struct LockRequest {
  std::vector<std::string> folders;  ///< Those that are missing are passed over.
  std::vector<std::string> names;    ///< Of stored files. None: all of them.
  LockMode mode;
};

/// Held until it is destroyed.
using Lock = std::shared_ptr<void>;

/// What can be told of whether a folder is a disk of its own.
enum class FolderState { missing, empty, filled, mount_point };

/// All that the store asks of its medium: a disk, memory, or the disks of a cluster. The
/// defaults are for a medium that has no links, owners, mounts or other users.
class FileSystem {
 public:
  virtual ~FileSystem() = default;

  /// Follows symbolic links.
  virtual PathKind kind(const std::string& path) = 0;
  /// The same for two paths that lead to one place, as far as that can be told.
  virtual std::string identity(const std::string& path) { return path; }
  /// Where a symbolic link leads, whether or not anything is there; any other path as it is.
  virtual std::string follow(const std::string& path) { return path; }
  virtual std::unique_ptr<File> open(const std::string& path, Access access) = 0;
  /// The names in a folder, sorted.
  virtual std::vector<std::string> list(const std::string& folder) = 0;
  /// Makes it and its parents, durably, if they are missing.
  virtual void make_folder(const std::string& folder) = 0;
  /// Atomic, but durable only after sync_folder(); so is remove().
  virtual void rename(const std::string& from, const std::string& to) = 0;
  virtual void remove(const std::string& path) = 0;
  virtual void sync_folder(const std::string& folder) = 0;
  /// Removes a file that was opened with Access::create, unless it is still open, and says whether it did.
  virtual bool remove_abandoned(const std::string& path) = 0;

  virtual FolderState folder_state(const std::string& folder) = 0;
  virtual std::optional<Permissions> permissions(const std::string& /*path*/) { return {}; }
  /// The number that a grant has put beside a file's bytes, or 0.
  virtual std::uint32_t mark(const std::string& /*path*/) { return 0; }
  /// Gives a file a mark durably, and changes nothing else about it. False if the medium cannot keep one.
  virtual bool put_mark(const std::string& /*path*/, std::uint32_t /*mark*/) { return false; }
  virtual void grant(const std::string& /*path*/, const Grant& /*grant*/) {}
  /// Takes all of it, or nothing if another command is in the way.
  virtual std::optional<Lock> try_lock(const LockRequest& /*request*/) { return Lock(); }
};

}  // namespace regrow
