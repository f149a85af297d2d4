#pragma once

#include <array>
#include <optional>
#include <regrow/code.hpp>
#include <regrow/results.hpp>
#include <string>

#include "base/hash.hpp"
#include "base/wire.hpp"

namespace regrow {

inline constexpr std::size_t shard_header_bytes = 320;
inline constexpr std::size_t record_head_bytes = 48;
inline constexpr std::size_t fingerprint_bytes = 8;

/// Where everything lies in the shards of a file. For each segment a shard holds records: at position 0 the
/// table of fingerprints, then its packets.
class Geometry {
 public:
  /// Refuses a packet size or a size past the limits.
  Geometry(const Code& code, std::uint64_t packet_size, std::uint64_t size);
  static std::size_t default_packet_size(const Code& code);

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
  /// How many source packets hold bytes of the original; the rest are padding.
  unsigned filled_packets(std::uint64_t segment) const {
    return static_cast<unsigned>((original_bytes(segment, 1) - 1) / packet_bytes(segment) + 1);
  }
  /// The bytes in one packet of each of the `count` segments from `first` on.
  std::uint64_t packet_bytes(std::uint64_t first, std::uint64_t count) const {
    return count == 0 ? 0 : (count - 1) * packet_size_ + packet_bytes(first + count - 1);
  }

  unsigned records_per_segment() const { return unit_packets_ + 1; }
  unsigned unit_of(unsigned slot) const { return slot / unit_packets_; }
  unsigned position_of(unsigned slot) const { return slot % unit_packets_ + 1; }
  unsigned slot_at(unsigned unit, unsigned position) const { return unit * unit_packets_ + position - 1; }

  std::size_t table_bytes() const { return source_packets_ * fingerprint_bytes; }
  std::size_t coefficient_bytes(unsigned position) const { return position == 0 ? 0 : row_bytes_; }
  std::size_t payload_bytes(std::uint64_t segment, unsigned position) const {
    return position == 0 ? table_bytes() : packet_bytes(segment);
  }
  std::size_t record_bytes(std::uint64_t segment, unsigned position) const {
    return record_head_bytes + coefficient_bytes(position) + payload_bytes(segment, position);
  }
  std::uint64_t record_offset(std::uint64_t segment, unsigned position) const;
  /// How many segments start within a shard of this size.
  std::uint64_t segments_within(std::uint64_t shard_size) const;
  /// The size of a whole shard, which ends with a copy of its header.
  std::uint64_t shard_bytes() const;

 private:
  std::uint64_t shard_bytes_per_segment() const;

  std::size_t source_packets_;
  unsigned unit_packets_;
  std::size_t row_bytes_;
  std::size_t packet_size_;
  std::uint64_t size_;
  std::uint64_t segments_ = 0;
  std::size_t last_packet_size_ = 0;
};

/// Of shards, reports and plans.
inline constexpr unsigned latest_format = 2;

/// Where a stored file stands among those of its name.
struct Version {
  bool operator==(const Version&) const = default;

  std::uint32_t number = 1;  ///< Counts the times that the name was stored or removed; 0 in format 1.
  /// 15 bits of the first version's content hash, which each hands on to the next. Numbers from different
  /// histories, as of two stores, say nothing about each other.
  std::uint16_t history = 0;
  bool is_removed = false;
};

/// One version of one file: what all of its shards agree on.
struct StoredFile {
  /// By default, the first version of a new history.
  StoredFile(const Code& file_code, std::string file_name, const Geometry& file_geometry, Hash128 hash,
             std::optional<Version> given_version = {});
  FileInfo info() const;
  unsigned format() const { return version.number == 0 ? 1 : latest_format; }
  /// The same file, as another version of its name.
  StoredFile as_version(Version other) const { return {code, name, geometry, content, other}; }
  /// Refuses to count past the limit.
  Version next_version() const;
  /// The next version, which says that the name is removed: an empty file, of which one shard is enough.
  StoredFile tombstone() const;
  bool is_later_than(const StoredFile& other) const {
    return name == other.name && version.history == other.version.history &&
           version.number > other.version.number;
  }

  Code code;
  std::string name;
  Geometry geometry;
  Hash128 content;
  Version version;
  std::uint64_t tag = 0;  ///< A hash of all the above, which marks the file's records.
};

/// A segment's share of StoredFile::content, which is the XOR of all shares.
Hash128 segment_hash(std::uint64_t segment, std::span<const std::uint64_t> source_checksums);

void write_stored_file(WireWriter& out, const StoredFile& file);
StoredFile read_stored_file(WireReader& in);

struct ShardHeader {
  StoredFile file;
  unsigned node;
  unsigned unit;
};

Bytes write_shard_header(const StoredFile& file, unsigned node, unsigned unit);
/// Nothing if the bytes are no header or a damaged one. Throws for an intact one that this release cannot
/// accept.
std::optional<ShardHeader> read_shard_header(ByteView bytes);

/// Does read_shard_header() for one shard after another. Of a file's shards in a row, it parses only the
/// first.
class HeaderReader {
 public:
  std::optional<ShardHeader> read(ByteView bytes);

 private:
  std::optional<StoredFile> file_;
  std::array<std::uint8_t, shard_header_bytes> bytes_{};  // The header that `file_` came from.
};

}  // namespace regrow
