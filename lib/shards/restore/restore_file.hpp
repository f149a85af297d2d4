#pragma once

#include <regrow/run_options.hpp>

#include "shards/io/stream.hpp"
#include "shards/notes.hpp"
#include "shards/restore/slow_nodes.hpp"
#include "shards/scan/node_reader.hpp"

// The model. Segments are independent, so threads decode them side by side, and they are written in order.
// Each thread has a SegmentDecoder, which reads as few packets as it can and checks what it restores by
// fingerprint. A whole file is also held against the hash of its content. Shards are scanned in full only to
// explain a loss.
namespace regrow {

/// Writes a file, or a range of it, from a reader of each of its nodes. `notes` go in the summary or the
/// error. It does not commit `output`.
FileSummary restore_file(std::span<const NodeReader> nodes, Sink& output, const DecodeOptions& options,
                         Notes notes, const ReadClock& clock = std::chrono::steady_clock::now);

}  // namespace regrow
