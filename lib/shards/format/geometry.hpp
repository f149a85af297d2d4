#pragma once

#include <algorithm>
#include <optional>
#include <regrow/code.hpp>

namespace regrow {

inline constexpr std::size_t shard_header_bytes = 320;
inline constexpr std::size_t record_head_bytes = 48;
inline constexpr std::size_t fingerprint_bytes = 8;

/// The segments from `first` up to `end`.
struct Segments {
  std::uint64_t count() const { return end - first; }
  /// Those that are also in `other`, which may be none.
  Segments within(Segments other) const {
    return {std::clamp(first, other.first, other.end), std::clamp(end, other.first, other.end)};
  }

  std::uint64_t first;
  std::uint64_t end;
};
inline constexpr Segments all_segments{0, UINT64_MAX};

/// What the records of a file carry besides their packets.
enum class RecordShape {
  full,  ///< Each packet has its coefficients, and each segment of a shard starts with a table of
         ///< fingerprints.
  lean,  ///< Neither: every packet is as it was encoded, and ends in a stamp that PacketChecker explains.
};

/// Where everything lies in the shards of a file. For each segment a shard holds records: at position 0 the
/// table of fingerprints, which takes no room if records are lean, and then its packets.
class Geometry {
 public:
  /// Refuses a packet size or a size past the limits. By default the shape is that of a new file.
  Geometry(const Code& code, std::uint64_t packet_size, std::uint64_t size,
           std::optional<RecordShape> shape = {});
  static std::size_t default_packet_size(const Code& code);

  bool is_lean() const { return shape_ == RecordShape::lean; }
  std::size_t packet_size() const { return packet_size_; }
  std::uint64_t size() const { return size_; }
  std::uint64_t segments() const { return segments_; }
  /// Bytes of the original in a full segment.
  std::uint64_t segment_bytes() const { return source_packets_ * packet_size_; }
  /// Bytes of the original in the `count` segments from `first` on.
  std::uint64_t original_bytes(std::uint64_t first, std::uint64_t count) const;
  std::size_t packet_bytes(std::uint64_t segment) const {
    return segment + 1 == segments_ ? last_packet_size_ : packet_size_;
  }
  std::size_t stamp_bytes() const { return is_lean() ? fingerprint_bytes : 0; }
  /// A packet as it is stored, coded and sent: with its stamp.
  std::size_t coded_bytes(std::uint64_t segment) const { return packet_bytes(segment) + stamp_bytes(); }
  /// How many source packets hold bytes of the original; the rest are padding.
  unsigned filled_packets(std::uint64_t segment) const {
    return static_cast<unsigned>((original_bytes(segment, 1) - 1) / packet_bytes(segment) + 1);
  }
  /// How many source packets the content hash covers.
  std::size_t hashed_packets(std::uint64_t segment) const {
    return is_lean() ? filled_packets(segment) : source_packets_;
  }
  /// The bytes in one packet of each of these segments.
  std::uint64_t packet_bytes(Segments range) const {
    return range.count() == 0 ? 0 : (range.count() - 1) * packet_size_ + packet_bytes(range.end - 1);
  }

  /// The positions in use are those from first_position() up to records_per_segment().
  unsigned first_position() const { return is_lean() ? 1 : 0; }
  unsigned records_per_segment() const { return unit_packets_ + 1; }
  unsigned unit_of(unsigned slot) const { return slot / unit_packets_; }
  unsigned position_of(unsigned slot) const { return slot % unit_packets_ + 1; }
  unsigned slot_at(unsigned unit, unsigned position) const { return unit * unit_packets_ + position - 1; }

  std::size_t table_bytes() const { return is_lean() ? 0 : source_packets_ * fingerprint_bytes; }
  std::size_t coefficient_bytes(unsigned position) const { return position == 0 ? 0 : row_bytes_; }
  std::size_t payload_bytes(std::uint64_t segment, unsigned position) const {
    return position == 0 ? table_bytes() : coded_bytes(segment);
  }
  std::size_t record_bytes(std::uint64_t segment, unsigned position) const {
    if (position < first_position()) return 0;
    return record_head_bytes + coefficient_bytes(position) + payload_bytes(segment, position);
  }
  std::uint64_t record_offset(std::uint64_t segment, unsigned position) const;
  /// How many segments start within a shard of this size.
  std::uint64_t segments_within(std::uint64_t shard_size) const;
  /// The size of a whole shard, which ends with a copy of its header.
  std::uint64_t shard_bytes() const;

 private:
  std::uint64_t shard_bytes_per_segment() const;

  RecordShape shape_;
  std::size_t source_packets_;
  unsigned unit_packets_;
  std::size_t row_bytes_;
  std::size_t packet_size_;
  std::uint64_t size_;
  std::uint64_t segments_ = 0;
  std::size_t last_packet_size_ = 0;
};

}  // namespace regrow
