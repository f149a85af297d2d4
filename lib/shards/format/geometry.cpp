#include "shards/format/geometry.hpp"

#include <bit>

#include "base/buffer.hpp"
#include "base/fail.hpp"
#include "field/elements.hpp"

namespace regrow {
namespace {

constexpr std::uint64_t max_packet_size = std::uint64_t{64} << 20;
constexpr std::uint64_t max_coded_segment_bytes = std::uint64_t{1} << 30;
constexpr std::uint64_t max_segments = 0xffffffff;
constexpr std::uint64_t max_size = std::uint64_t{1} << 56;

// Defaults may change between releases: every shard states its own packet size.
constexpr std::uint64_t usual_packet_size = std::uint64_t{64} << 10;
constexpr std::uint64_t usual_coded_segment_bytes = std::uint64_t{16} << 20;
constexpr std::uint64_t most_default_coded_segment_bytes = std::uint64_t{48} << 20;
constexpr std::uint64_t least_packet_bytes_per_extra_byte = 50;
constexpr std::uint64_t least_deep_packet_size = std::uint64_t{8} << 10;
constexpr std::uint64_t default_size_step = 1024;

std::uint64_t stored_packets(const Code& code) { return std::uint64_t{code.n()} * code.packets(); }

// Only a search makes packets other than those that were encoded.
RecordShape shape_for(const Code& code) {
  return code.depth() > 1 || code.too_wide_to_search() ? RecordShape::lean : RecordShape::full;
}

}  // namespace

Geometry::Geometry(const Code& code, std::uint64_t packet_size, std::uint64_t size,
                   std::optional<RecordShape> shape)
    : shape_(shape ? *shape : shape_for(code)),
      source_packets_(code.source_packets()),
      unit_packets_(code.packets() / code.units()),
      row_bytes_(is_lean() ? 0 : source_packets_ * code.field().word_bytes()),
      packet_size_(packet_size),
      size_(size) {
  const std::size_t word = code.field().word_bytes();
  if (packet_size == 0 || packet_size > max_packet_size) {
    refuse("the packet size is ", packet_size, " bytes; it must be from 1 to the limit of 64 MiB");
  }
  require_whole_words("the packet size", packet_size, word);
  if (packet_size * stored_packets(code) > max_coded_segment_bytes) {
    refuse("the packet size is ", packet_size, " bytes; the limit is ",
           max_coded_segment_bytes / stored_packets(code), ", so that a segment's ", stored_packets(code),
           " packets fit in 1 GiB");
  }
  if (size > max_size) refuse("the file's size is ", size, " bytes; the limit is 2^56");
  segments_ = divide_up(size, segment_bytes());
  if (segments_ > max_segments) {
    refuse("the file has ", segments_, " segments; the limit is ", max_segments, ", so use larger packets");
  }
  if (segments_ > 0) {
    last_packet_size_ = round_up(divide_up(original_bytes(segments_ - 1, 1), source_packets_), word);
  }
}

// Small segments let several threads work in little memory. They grow only where the rest of a record would
// otherwise be over 2% of its packet. The repair of a deep code reads lone packets, and each such read
// touches a page more than it needs, so those are at least two pages long.
std::size_t Geometry::default_packet_size(const Code& code) {
  std::uint64_t size = std::min<std::uint64_t>(
      usual_packet_size, std::bit_floor(usual_coded_segment_bytes / stored_packets(code)));
  const Geometry usual(code, size, 0);
  const std::uint64_t extra_bytes = usual.shard_bytes_per_segment() / usual.unit_packets_ - size;
  const std::uint64_t most =
      most_default_coded_segment_bytes / stored_packets(code) / default_size_step * default_size_step;
  const std::uint64_t least = std::max(extra_bytes * least_packet_bytes_per_extra_byte,
                                       code.depth() > 1 ? least_deep_packet_size : 0);
  while (size < most && size < least) size = std::min(2 * size, most);
  return size;
}

std::uint64_t Geometry::original_bytes(std::uint64_t first, std::uint64_t count) const {
  return std::min(size_, (first + count) * segment_bytes()) - first * segment_bytes();
}

std::uint64_t Geometry::shard_bytes_per_segment() const {
  return record_bytes(0, 0) + unit_packets_ * (record_head_bytes + row_bytes_ + packet_size_ + stamp_bytes());
}

std::uint64_t Geometry::record_offset(std::uint64_t segment, unsigned position) const {
  const std::uint64_t start = shard_header_bytes + segment * shard_bytes_per_segment();
  return position == 0 ? start : start + record_bytes(segment, 0) + (position - 1) * record_bytes(segment, 1);
}

std::uint64_t Geometry::segments_within(std::uint64_t shard_size) const {
  if (shard_size <= shard_header_bytes) return 0;
  return std::min(segments_, divide_up(shard_size - shard_header_bytes, shard_bytes_per_segment()));
}

std::uint64_t Geometry::shard_bytes() const {
  const std::uint64_t trailer_offset =
      segments_ == 0 ? shard_header_bytes : record_offset(segments_ - 1, records_per_segment());
  return trailer_offset + shard_header_bytes;
}

}  // namespace regrow
