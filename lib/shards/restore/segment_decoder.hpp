#pragma once

// Decoding first reads the wanted source packets from their own places. For those that are not there it asks
// the solver what to fetch, supposing that every packet it has not yet read is as it was encoded, and asks
// again whenever a read proves that wrong. Only if this fails is the whole segment read and corrected.

#include <regrow/transform.hpp>

#include "shards/restore/slow_nodes.hpp"
#include "shards/scan/segment_reader.hpp"

namespace regrow {

/// The source packets of a segment from `first` up to `end`.
struct Sources {
  unsigned first;
  unsigned end;
};

/// Restores the segments of one file, reading no more than it needs. Each thread has its own.
class SegmentDecoder {
 public:
  /// Borrows a reader for every node, and `slow`.
  SegmentDecoder(std::span<const NodeReader> nodes, SlowNodes* slow);

  /// Restores those of the `wanted` packets that the survivors determine.
  void decode(std::uint64_t segment, Sources wanted);
  /// By source packet. Only the wanted ones are valid, and of those the lost ones are empty.
  std::span<const Summed> packets() const { return packets_; }
  /// It names wanted packets only.
  const Shortfall& shortfall() const { return shortfall_; }
  /// How many damaged packets were corrected on the way.
  unsigned corrected() const { return corrected_; }

 private:
  /// A stored packet, by its number in the code and its id.
  struct Pick {
    unsigned packet;
    PacketId packet_id;
  };
  /// How to restore some source packets. The next segment usually takes the same.
  struct Recovery {
    std::vector<unsigned> missing;
    std::vector<Pick> picks;
    Transform transform;
  };
  /// Which packets that have not been read may be asked for.
  enum class Reach { none, quick_nodes, all_nodes };

  bool start(std::uint64_t segment);
  bool restore();
  bool avoids(unsigned packet) const { return !read_all_ && slow_.avoids(packet / code_.packets()); }
  PacketId fetch(unsigned packet);
  bool fetch_picks(std::span<const Pick> picks, Reach reach);
  bool solve(const std::vector<unsigned>& missing, Reach reach);
  void recover();

  const Code& code_;
  const Geometry& geometry_;
  SlowNodes& slow_;
  SegmentReader reader_;
  Sources wanted_{};
  std::size_t bytes_ = 0;
  bool read_all_ = false;
  std::optional<Recovery> recovery_;
  Buffer restored_;
  std::vector<Summed> packets_ = std::vector<Summed>(code_.source_packets());
  Shortfall shortfall_;
  unsigned corrected_ = 0;
};

}  // namespace regrow
