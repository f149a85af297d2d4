#pragma once

// One call for a file. A store is a folder of node folders: STORE/node-I/NAME.U.shard. These calls stream,
// may be made from any thread or process at once, and lose nothing if they are stopped at any moment.
// They throw ErrorKind::io where the operating system refuses a write.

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

/// Mends every file of a store. If some segments are beyond repair, mends the others and throws
/// ErrorKind::unrecoverable.
REGROW_API RepairSummary repair_store(const std::filesystem::path& store, const RepairOptions& options = {},
                                      const RunOptions& run = {});

// The steps of shards.hpp for a node's folder, each touching that folder alone. Step 2 is plan() itself.

REGROW_API Bytes report_node(const std::filesystem::path& folder, const RunOptions& run = {});
/// Writes the node's message to a stream, as it may be large.
REGROW_API void send_node(const std::filesystem::path& folder, ByteView plan, std::ostream& message,
                          const RunOptions& run = {});
/// `messages` are files. Makes the folder if it is missing.
REGROW_API void rebuild_node(const std::filesystem::path& folder, unsigned node, ByteView plan,
                             const PathList& messages, const RunOptions& run = {});

}  // namespace regrow
