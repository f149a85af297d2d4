#pragma once

#include <regrow/results.hpp>
#include <regrow/run_options.hpp>

#include "store/io/stream.hpp"

namespace regrow {

/// Restores a file, or a range of it, from the shards under `paths`, and commits `output`.
FileSummary decode_paths(FileSystem& files, const std::vector<std::string>& paths, Sink& output,
                         const DecodeOptions& options);

}  // namespace regrow
