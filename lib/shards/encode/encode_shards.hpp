#pragma once

#include <regrow/run_options.hpp>

#include "shards/format/stored_file.hpp"
#include "shards/io/file_system.hpp"

namespace regrow {

/// `options.name`, or the default name if that is empty. Refuses one that no shard can have.
std::string checked_name(const Code& code, const EncodeOptions& options);
Geometry geometry_for(const Code& code, const EncodeOptions& options, std::uint64_t size);
FileSummary summarize_encoding(const StoredFile& file);

/// Gives the next node's shard, which is to have `bytes` bytes. If `in_order`, one thread writes it from its
/// start on, so it may grow meanwhile; else it must have that size at once.
using MakeShard = std::function<std::unique_ptr<File>(std::size_t bytes, bool in_order)>;

/// Makes the shards that an empty store would be given. The code has one unit.
FileSummary encode_to_shards(const Code& code, ByteView data, const MakeShard& make_shard,
                             const EncodeOptions& options);

}  // namespace regrow
