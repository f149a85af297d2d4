#pragma once

#include <regrow/results.hpp>
#include <regrow/run_options.hpp>

#include "store/io/stream.hpp"
#include "store/restore/slow_nodes.hpp"
#include "store/scan/node_reader.hpp"

namespace regrow {

/// Writes a file, or a range of it, from a reader of each of its nodes. `notes` go in the summary or the
/// error. It does not commit `output`.
FileSummary restore_file(std::span<const NodeReader> nodes, Sink& output, const DecodeOptions& options,
                         Notes notes, const ReadClock& clock = std::chrono::steady_clock::now);

}  // namespace regrow
