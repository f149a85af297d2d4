#pragma once

#include <regrow/results.hpp>
#include <regrow/run_options.hpp>

#include "store/io/stream.hpp"

namespace regrow {

/// Stores all of `source` under `options.name`, or under the default name if that is empty.
FileSummary encode_to_store(FileSystem& files, const Code& code, Source& source, const std::string& store,
                            const EncodeOptions& options);

}  // namespace regrow
