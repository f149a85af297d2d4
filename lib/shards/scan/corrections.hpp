#pragma once

#include <thread>

#include "shards/scan/scan.hpp"
#include "shards/scan/segment_reader.hpp"

namespace regrow {

/// The damaged packets of one file that can be corrected, in the stripes whose whole packets are too few.
/// Packets that only a differing copy of a node holds count among them. It keeps none of their bytes, so its
/// size grows with their number alone.
class Corrections {
 public:
  /// Reads again those segments of `range` that `report` shows to be short of rank, and to have damaged
  /// records. Borrows `nodes`.
  Corrections(std::span<const NodeReader> nodes, const FileReport& report, Segments range, Crew crew);

  bool empty() const { return segments_.empty(); }
  /// Counts the packets as present.
  void add_to(NodeReport& report) const;
  /// Makes the node's reader supply them, and marks their shards for writing. This must outlive the reads.
  void add_to(NodeReader& node, NodeScan& scan) const;
  /// Counts those on the nodes that a repair writes to.
  RepairSummary summary(const std::vector<unsigned>& mended_nodes) const;
  /// Corrects each segment's packets again from one reading of it, and only then gives them to `write`, which
  /// may overwrite their records. Throws StalePlan if a packet is no longer as it was.
  void write_all(unsigned threads,
                 const std::function<void(std::uint64_t segment, Place, const Record&)>& write) const;

 private:
  struct CorrectedPacket {
    Place place;
    PacketId packet_id;
    Bytes coefficients;  // Empty for an original.
    std::uint64_t checksum;
  };
  struct CorrectedSegment {
    std::vector<CorrectedPacket> packets;
    unsigned packets_read = 0;  // In the stripes that they lie in.
  };

  CorrectedSegment examine(SegmentReader& reader, std::uint64_t segment, Inventory inventory) const;
  bool correct_again(std::uint64_t segment, Place place, Record& record) const;

  std::span<const NodeReader> nodes_;
  std::map<std::uint64_t, CorrectedSegment> segments_;
  // A repair asks for a segment's packets one by one, so each thread keeps the segment that it read last.
  mutable std::mutex readers_mutex_;
  mutable std::map<std::thread::id, std::pair<SegmentReader, std::optional<std::uint64_t>>> readers_;
};

/// Like assess(), but what can be corrected within `range` is not lost.
FileHealth assess_with_corrections(std::span<const NodeReader> nodes, FileReport report, Segments range,
                                   Crew crew);

/// For those who have only reports: if damaged packets might save lost bytes, says which commands try that.
void advise_on_corrections(const FileReport& report, Notes& notes);

}  // namespace regrow
