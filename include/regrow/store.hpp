#pragma once

// One call for a file. A store is a folder of node folders: STORE/node-I/NAME.U.shard. These calls stream,
// may be made from any thread or process at once, and lose nothing if they are stopped at any moment.
// They throw ErrorKind::io where the operating system refuses a write. An input or an output may be a pipe or
// a device, and "/dev/stdin" and "/dev/stdout" are the process's own streams, as they stand. Like those of
// shards.hpp, they need 128 KiB of stack.

#include <regrow/export.h>

#include <filesystem>
#include <iosfwd>
#include <regrow/results.hpp>
#include <regrow/run_options.hpp>
#include <regrow/shards.hpp>
#include <vector>

namespace regrow {

/// Some paths: pass one path, a vector of them, or `{a, b}`.
class PathList {
 public:
  PathList(std::initializer_list<std::filesystem::path> paths) : paths_(paths) {}
  PathList(std::vector<std::filesystem::path> paths) : paths_(std::move(paths)) {}
  PathList(const std::vector<std::string>& paths) : paths_(paths.begin(), paths.end()) {}
  PathList(const std::filesystem::path& path) : paths_{path} {}
  PathList(const std::string& path) : paths_{path} {}
  PathList(const char* path) : paths_{path} {}

  std::span<const std::filesystem::path> paths() const noexcept { return paths_; }

 private:
  std::vector<std::filesystem::path> paths_;
};

/// Writes the shards of `file` into `store`, making folders as needed.
REGROW_API FileSummary encode_file(const Code& code, const std::filesystem::path& file,
                                   const std::filesystem::path& store, const EncodeOptions& options = {});
/// Likewise, reading to the stream's end.
REGROW_API FileSummary encode_stream(const Code& code, std::istream& input,
                                     const std::filesystem::path& store, const EncodeOptions& options = {});

/// Restores a file from `paths`: stores, node folders or shard files. `output` appears only once it is whole
/// and checked. Throws ErrorKind::unrecoverable, naming the lost bytes, if too little survives.
REGROW_API FileSummary decode_file(const PathList& paths, const std::filesystem::path& output,
                                   const DecodeOptions& options = {});
/// Likewise, but an error may come after a correct first part has been written.
REGROW_API FileSummary decode_stream(const PathList& paths, std::ostream& output,
                                     const DecodeOptions& options = {});

/// Like verify(), for every file under `paths`.
REGROW_API Health verify_store(const PathList& paths, const RunOptions& run = {});
/// Likewise for one file, at a cost that does not grow with the others.
REGROW_API Health verify_file(const PathList& paths, const std::string& name, const RunOptions& run = {});

/// Repairs every file of a store, or the one that `options.name` names. If some bytes are beyond repair or
/// some node cannot be written, repairs all else and throws RepairError.
REGROW_API RepairSummary repair_store(const std::filesystem::path& store, const RepairOptions& options = {},
                                      const RunOptions& run = {});

/// The files of a store.
struct FileList {
  std::vector<FileInfo> files{};  ///< By name.
  std::vector<std::string> notes{};
};

/// The files under `paths`, from their shards' headers alone; verify_store() says whether they are whole.
REGROW_API FileList list_files(const PathList& paths, const RunOptions& run = {});

/// Deletes a file's shards, and leaves a tombstone on each node so that shards which return later stay
/// removed. Returns notes for a person.
REGROW_API std::vector<std::string> remove_file(const std::filesystem::path& store, const std::string& name,
                                                const RunOptions& run = {});

/// What one shard says about itself.
struct ShardInfo {
  FileInfo file;
  unsigned node = 0;
  unsigned unit = 0;
  unsigned format = 0;
  std::uint64_t version = 0;  ///< Counts the times that this name was stored or removed; 0 in format 1.
  /// The random number that tells its store from others of the same file. 0 if it has none, as only a first
  /// version needs one.
  std::uint32_t mark = 0;
};

/// One packet of a shard, as inspect_shard() finds it.
struct StoredPacket {
  std::uint64_t segment = 0;
  unsigned slot = 0;
  std::uint64_t offset = 0;  ///< Of the payload in the shard: where it is, or else where it should be.
  std::size_t length = 0;
  bool ok = false;
  std::vector<Element> coefficients{};  ///< All zero if they are lost too.
};

/// Reads a shard's header, and throws if none is intact. Given `visit`, it also checks each packet, in order.
REGROW_API ShardInfo inspect_shard(const std::filesystem::path& shard,
                                   const std::function<void(const StoredPacket&)>& visit = {});

// The three calls below are the older spelling of those in steps.hpp, which new programs should use. They
// differ only in keeping reports and plans in memory. Step 2 is plan() itself.

/// The older spelling of steps::report().
REGROW_API Bytes report_node(const std::filesystem::path& folder, const RunOptions& run = {});
/// The older spelling of steps::send(). It writes the node's message to a stream, as that may be large.
REGROW_API void send_node(const std::filesystem::path& folder, ByteView plan, std::ostream& message,
                          const RunOptions& run = {});
/// The older spelling of steps::rebuild(). `messages` are files. Makes the folder if it is missing.
REGROW_API void rebuild_node(const std::filesystem::path& folder, unsigned node, ByteView plan,
                             const PathList& messages, const RunOptions& run = {});

}  // namespace regrow
