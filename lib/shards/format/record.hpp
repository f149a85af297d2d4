#pragma once

#include <array>

#include "shards/format/stored_file.hpp"
#include "shards/io/file_system.hpp"

namespace regrow {

inline constexpr std::string_view record_magic = "RgRc";
inline constexpr std::size_t record_tag_offset = record_magic.size();

/// The start of a record; its coefficients and its payload follow. It says where the record belongs, so
/// that the record can be found again wherever damage has moved it.
struct RecordHead {
  static constexpr unsigned table_flag = 0x8000;

  std::uint64_t tag = 0;
  unsigned node = 0;
  unsigned slot = 0;  ///< For a table: table_flag plus the unit.
  std::uint64_t segment = 0;
  std::size_t length = 0;
  std::uint64_t coefficient_checksum = 0;
  std::uint64_t payload_checksum = 0;

  std::array<std::uint8_t, record_head_bytes> serialize() const;
  /// Nothing unless `bytes` start with an intact head. Whether the tag is right is for the caller to say.
  static std::optional<RecordHead> parse(ByteView bytes);

  /// Whether this is a record that `file` has.
  bool belongs_to(const StoredFile& file) const;
  bool is_table() const { return (slot & table_flag) != 0; }
  unsigned unit(const Geometry& geometry) const {
    return is_table() ? slot - table_flag : geometry.unit_of(slot);
  }
  unsigned position(const Geometry& geometry) const { return is_table() ? 0 : geometry.position_of(slot); }
};

/// Bytes beside their checksum, which is worth computing only once.
struct Summed {
  Summed() = default;
  explicit Summed(ByteView view) : bytes(view), checksum(hash64(view)) {}
  Summed(ByteView view, std::uint64_t known_checksum) : bytes(view), checksum(known_checksum) {}

  ByteView bytes;
  std::uint64_t checksum = 0;
};

/// Records and reports hold a packet's coefficients packed, as little-endian words.
std::vector<Element> unpack_coefficients(Field field, ByteView packed);
/// The packed coefficients that the packet with this number in the code was encoded with. Lean records have
/// none.
Summed original_coefficients(const Code& code, const Geometry& geometry, unsigned packet);

/// Consecutive records of one segment, to be written with one call. It borrows the bytes that it is given.
class RecordBatch {
 public:
  RecordBatch(std::uint64_t tag, unsigned node, std::uint64_t segment)
      : head_{.tag = tag, .node = node, .segment = segment} {}

  void add_table(unsigned unit, const Summed& table) {
    add_packet(RecordHead::table_flag + unit, Summed(ByteView()), table);
  }
  void add_packet(unsigned slot, const Summed& coefficients, const Summed& payload);
  /// Writes the records where the first of them belongs.
  void write(File& shard, const Geometry& geometry) const;

 private:
  struct Entry {
    std::array<std::uint8_t, record_head_bytes> head;
    ByteView coefficients;
    ByteView payload;
  };

  RecordHead head_;
  std::vector<Entry> records_;
};

/// Writes a shard's header and its copy, and cuts off anything after that.
void write_frame(File& shard, const StoredFile& file, unsigned node, unsigned unit);

}  // namespace regrow
