#pragma once

#include <regrow/run_options.hpp>

#include "shards/format/stored_file.hpp"
#include "shards/io/stream.hpp"

namespace regrow {

/// Turns all of `source` into records, in `shards`, which are by node and then by unit. The tags are left
/// blank, as the tag depends on all of the content.
StoredFile encode_records(const Code& code, const Geometry& expected, Source& source,
                          std::span<File* const> shards, const std::string& name, const RunOptions& run);

/// Fills in the tags, writes the headers, and syncs.
void finish_shard(File& shard, const StoredFile& file, unsigned node, unsigned unit);

}  // namespace regrow
