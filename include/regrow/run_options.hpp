#pragma once

#include <limits>
#include <optional>
#include <regrow/types.hpp>
#include <string>

namespace regrow {

struct RunOptions {
  unsigned threads = 0;  ///< 0: as many as pay. The bytes are the same at any count.
  Progress progress{};
  /// Told, in words for a person, when the call starts to wait for another that is using the same file.
  std::function<void(const std::string& reason)> on_wait{};
};

struct EncodeOptions {
  std::string name{};                        ///< Tells the files of a store apart. Default: the file's own.
  std::optional<std::size_t> packet_size{};  ///< In bytes. Default: 64 KiB, less for wide codes.
  bool overwrite = false;                    ///< Whether to replace a stored file of the same name.
  RunOptions run{};
};

struct DecodeOptions {
  std::string name{};  ///< Needed only where the shards are of several files.
  /// The range of bytes to restore. It may reach past the file's end, but not start there.
  std::uint64_t offset = 0;
  std::uint64_t length = UINT64_MAX;
  bool overwrite = false;  ///< Whether to replace an existing output file.
  RunOptions run{};
  /// Whether lost bytes become zeros, and are listed in FileSummary::lost_ranges, instead of being an error.
  bool partial = false;
};

}  // namespace regrow
