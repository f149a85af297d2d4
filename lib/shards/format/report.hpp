#pragma once

#include <map>
#include <vector>

#include "shards/format/stored_file.hpp"

namespace regrow {

/// Which packet a slot holds: none, the generator's own, or else one known by a hash of its coefficients.
using PacketId = std::uint64_t;
inline constexpr PacketId lost_id = 0;
inline constexpr PacketId original_id = 1;
constexpr PacketId changed_id(std::uint64_t coefficient_checksum) { return coefficient_checksum | 2; }

/// What one node holds of one segment.
struct SegmentReport {
  /// With everything lost.
  explicit SegmentReport(const StoredFile& file)
      : tables(file.geometry.is_lean() ? 0 : file.code.units()), packet_ids(file.code.packets(), lost_id) {}
  // NOLINTNEXTLINE(modernize-use-nullptr): it mistakes the 0 that the comparison is made with.
  auto operator<=>(const SegmentReport&) const = default;

  std::vector<std::uint8_t> tables;  ///< By unit: 1 if its table of fingerprints is intact. Empty if lean.
  std::vector<PacketId> packet_ids;  ///< By slot.
};

/// What one node holds of one file. Its size grows with the damage, not with the file.
struct NodeReport {
  /// The segments from the run before, up to `end`.
  struct ReportedRun {
    std::uint64_t end;
    SegmentReport segment_report;
  };

  /// Covers the segments from the last run's end up to `end`.
  void extend(std::uint64_t end, const SegmentReport& segment_report);

  unsigned node = 0;
  /// Units for which it has a shard. A folder's report of format 3 counts copies and misplaced shards too.
  unsigned shards = 0;
  unsigned named_shards = 0;  ///< Those of them that have their usual name.
  unsigned spare_shards = 0;  ///< Those that have only a spare name.
  bool at_home = true;        ///< False if its folder is named for another node.
  bool untidy = false;        ///< A shard needs writing, whether or not a packet is lost.
  /// The units, rising, whose packets a quick scan took on trust.
  std::vector<unsigned> trusted_units;
  std::vector<ReportedRun> runs;  ///< Over all segments.
  std::map<PacketId, Bytes> coefficients;
};

struct FileReport {
  StoredFile file;
  std::vector<NodeReport> nodes;  ///< At most one for each node.
};

inline constexpr std::string_view report_magic = "REGROWRP";

Bytes write_report(std::span<const FileReport> files);
/// Gives one entry for each node of each file.
std::vector<FileReport> parse_report(ByteView bytes);

}  // namespace regrow
