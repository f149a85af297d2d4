#pragma once

#include <regrow/results.hpp>
#include <regrow/run_options.hpp>

#include "store/io/stream.hpp"

namespace regrow {

/// Stores all of `source` under `options.name`, or under the default name if that is empty.
FileSummary encode_to_store(FileSystem& files, const Code& code, Source& source, const std::string& store,
                            const EncodeOptions& options);

/// Gives the next node's shard, which is to have `bytes` bytes. If `in_order`, one thread writes it from its
/// start on, so it may grow meanwhile; else it must have that size at once.
using MakeShard = std::function<std::unique_ptr<File>(std::size_t bytes, bool in_order)>;

/// Makes the shards that encode_to_store() would in an empty store, with no staging. The code has one unit.
FileSummary encode_to_shards(const Code& code, ByteView data, const MakeShard& make_shard,
                             const EncodeOptions& options);

}  // namespace regrow
