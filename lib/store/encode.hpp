#pragma once

#include <regrow/results.hpp>
#include <regrow/run_options.hpp>

#include "store/io/stream.hpp"

namespace regrow {

/// Stores all of `source` under `options.name`, or under the default name if that is empty.
FileSummary encode_to_store(FileSystem& files, const Code& code, Source& source, const std::string& store,
                            const EncodeOptions& options);

/// Gives `bytes` bytes, cleared or not, for the next node's shard.
using Allocate = std::function<std::uint8_t*(std::size_t bytes)>;

/// Makes the shards that encode_to_store() would in an empty store, where they are to stay. The code has one
/// unit.
FileSummary encode_in_memory(const Code& code, ByteView data, const Allocate& allocate,
                             const EncodeOptions& options);

}  // namespace regrow
