#pragma once

// Nothing in a shard is trusted. A scan reads a node's records, holds each against its checksums and its
// fingerprint, and reports which packets the node really has. DamageMap lays the nodes' reports side by side
// to say what is lost. Only where whole packets are too few do the damaged ones count: SegmentReader then
// brings all that is left of a segment together, and Corrections remembers what that saved.

#include "shards/crew.hpp"
#include "shards/notes.hpp"
#include "shards/scan/node_reader.hpp"

namespace regrow {

/// What a shard file needs, apart from its lost records.
enum class ShardRepair {
  none,
  corrections,  ///< Some of its damaged packets have been corrected, and can be written in place.
  frame,        ///< Its header, the copy or its size can be put right in place.
  rewrite,      ///< It is missing, misplaced, shifted or partly unreadable, so a new file must replace it.
};

struct NodeScan {
  NodeReport report;
  std::vector<ShardRepair> shard_repair;  ///< By unit.
  Notes faults;
};

struct ScanOptions {
  /// Takes a shard's packets and tables on trust unless its frame is damaged. Full records still cost one
  /// small read each, and a damaged head ends the trust too: a repair is verified against the coefficients of
  /// all packets, and only a packet's own head says which those are. Lean records are always the originals,
  /// and are not read.
  bool quick = false;
  std::vector<unsigned> checked_units{};  ///< Those that even a quick scan reads in full.
  Segments range = all_segments;          ///< The others are reported as lost.
};

/// Reads every record that some nodes hold of one file, and checks it against its checksums and its
/// fingerprint.
std::vector<NodeScan> scan_nodes(std::span<const NodeReader> nodes, Crew crew,
                                 const ScanOptions& options = {});

/// Moves the reports out of `scans`, and adds their faults to `notes`.
FileReport collect_reports(const StoredFile& file, std::vector<NodeScan> scans, Notes& notes);

}  // namespace regrow
