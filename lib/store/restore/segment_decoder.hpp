#pragma once

#include <regrow/transform.hpp>

#include "store/format/fingerprint.hpp"
#include "store/scan/node_reader.hpp"

namespace regrow {

/// Restores the segments of one file, reading no more than it needs. Each thread has its own.
class SegmentDecoder {
 public:
  /// Borrows a reader for every node.
  explicit SegmentDecoder(std::span<const NodeReader> nodes);

  /// False if too little survives.
  bool decode(std::uint64_t segment);
  /// The source packets of the last segment that was decoded.
  std::span<const Summed> packets() const { return packets_; }

 private:
  /// A stored packet, by its number in the code and its mark.
  struct Pick {
    unsigned packet;
    Mark mark;
  };
  /// How to decode a segment whose first source_packets() places hold certain marks.
  struct Solution {
    std::vector<Mark> leading_marks;
    std::vector<Pick> extras;
    std::vector<std::size_t> inputs;                // Indices into records_.
    std::vector<std::optional<std::size_t>> plain;  // By source packet: the input that is that packet.
    Transform others;
  };

  bool decode_with_table(std::uint64_t segment);
  Mark fetch(std::uint64_t segment, unsigned packet, Record& record);
  bool fetch_extras(std::uint64_t segment);
  bool solve(std::uint64_t segment, const std::vector<Mark>& leading_marks);
  bool apply_solution(std::size_t bytes);

  std::span<const NodeReader> nodes_;
  const Code& code_;
  Fingerprinter fingerprinter_;
  Search search_ = Search::no;
  Record table_;
  bool has_table_ = false;
  bool table_rejected_any_ = false;
  std::vector<Record> records_;  // The leading places, then the extras.
  std::optional<Solution> solution_;
  Buffer restored_;
  std::vector<Summed> packets_;
};

}  // namespace regrow
