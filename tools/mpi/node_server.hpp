#pragma once

#include <regrow/run_options.hpp>

#include "mpi/world.hpp"
#include "store/io/disk.hpp"
#include "store/steps/folder_carrier.hpp"

namespace regrow::mpi {

using namespace folder_store;

/// What a rank does for the leader, besides the plain calls of FileSystem.
class NodeServer {
 public:
  /// Of an open file or a lock.
  using Handle = std::uint64_t;
  /// A report, and the other members of a NodeScan.
  using Scanned = std::tuple<Bytes, std::vector<ShardRepair>, Notes>;
  /// The notes, the fault of the disk if there was one, and whether that was an UnwritableNode.
  using Rebuilt = std::tuple<Notes, std::optional<std::string>, bool>;

  NodeServer(const World& world, std::string folder, const RunOptions& run)
      : world_(world), folder_(std::move(folder)), threads_(run.threads), meter_(run.progress) {}

  std::string folder() { return folder_; }
  /// These give nothing if another command is in the way.
  std::optional<Handle> open(const std::string& path, Access access);
  std::optional<Handle> lock(const LockRequest& request);
  void close(Handle handle) { held_.erase(handle); }

  Bytes read(Handle handle, std::uint64_t offset, std::size_t count);
  /// Has no reply, so that writes stream. If it fails, so does each later call on that file.
  void write(Handle handle, std::uint64_t offset, const std::vector<ByteView>& parts);
  std::uint64_t size(Handle handle) { return file(handle).size(); }
  void resize(Handle handle, std::uint64_t size) { file(handle).resize(size); }
  void sync(Handle handle) { file(handle).sync(); }
  bool has_its_name(Handle handle) { return file(handle).has_its_name(); }

  /// Step 1 for the file of an empty plan, if this rank has a node of it. The shards stay open until the next
  /// scan.
  Scanned scan(ByteView plan, const std::optional<NodeLocation>& location, bool quick);
  /// Steps 3 and 4 for that file, which all ranks take together. `ranks` is by node.
  Rebuilt rebuild(ByteView plan, const std::vector<unsigned>& ranks);

 private:
  struct Held {
    std::unique_ptr<File> file{};
    Lock lock{};
    std::optional<Error> failed_write{};
  };

  Handle keep(Held held) { return held_.emplace(next_handle_++, std::move(held)).first->first; }
  File& file(Handle handle) const;

  const World& world_;
  std::string folder_;
  unsigned threads_;
  Meter meter_;
  std::map<Handle, Held> held_;
  Handle next_handle_ = 0;
  std::optional<StoredFile> scanned_file_;
  std::vector<NodeReader> nodes_;  // One or none.
  std::vector<NodeScan> scans_;
};

}  // namespace regrow::mpi
