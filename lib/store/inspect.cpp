#include "store/commands.hpp"

namespace regrow::folder_store {
namespace {

constexpr std::uint64_t max_absent_coefficients = std::uint64_t{1} << 24;

/// Zeros if they are lost.
std::vector<Element> coefficients_of(const ShardReader& reader, const ShardHeader& header,
                                     std::uint64_t segment, unsigned position, const Record* intact) {
  const Code& code = header.file.code;
  if (header.file.geometry.is_lean()) {
    const auto original = code.coefficients(header.node, header.file.geometry.slot_at(header.unit, position));
    return {original.begin(), original.end()};
  }
  if (intact != nullptr) return unpack_coefficients(code.field(), intact->coefficients.bytes);
  const std::optional<Bytes> row = reader.read_coefficients(segment, position);
  return row ? unpack_coefficients(code.field(), *row) : std::vector<Element>(code.source_packets());
}

}  // namespace

ShardHeader require_shard_header(FileSystem& files, const std::string& path) {
  const PathKind kind = files.kind(path);
  if (kind != PathKind::file)
    refuse(path, kind == PathKind::missing ? " does not exist" : " is not a shard file");
  const std::optional<ShardHeader> header = find_shard_header(*files.open(path, Access::read));
  if (!header) refuse(path, " is not a regrow shard, or both its header and the header's copy are damaged");
  if (header->file.version.is_removed)
    refuse(path, " is no shard, but the tombstone which says that '", header->file.name, "' was removed");
  return *header;
}

void list_packets(FileSystem& files, const std::string& path, const ShardHeader& header,
                  const std::function<void(const StoredPacket&)>& visit) {
  const Code& code = header.file.code;
  const Geometry& geometry = header.file.geometry;
  auto shard = files.open(path, Access::read);
  const std::uint64_t absent = geometry.segments() - geometry.segments_within(shard->size());
  if (absent * (geometry.records_per_segment() - 1) * code.source_packets() > max_absent_coefficients) {
    refuse(path, " lacks ", absent, " of its segments, which is too many to list");
  }
  const ShardReader reader(std::move(shard), header.file, header.node, header.unit);
  const std::size_t row_bytes = geometry.coefficient_bytes(1);
  PacketChecker checker(header.file);
  Record table;
  Record packet;
  for (std::uint64_t segment = 0; segment < geometry.segments(); ++segment) {
    const bool can_check = geometry.is_lean() || reader.read(segment, 0, Search::yes, table);
    for (unsigned position = 1; position < geometry.records_per_segment(); ++position) {
      const bool intact = reader.read(segment, position, Search::yes, packet);
      const std::uint64_t offset = intact ? packet.offset : geometry.record_offset(segment, position);
      const unsigned slot = geometry.slot_at(header.unit, position);
      const bool ok =
          intact &&
          (!can_check ||
           checker.matches(packet.payload.bytes,
                           {segment, {header.node, slot}, packet.coefficients.bytes, table.payload.bytes}));
      visit({segment, slot, offset + record_head_bytes + row_bytes, geometry.packet_bytes(segment), ok,
             coefficients_of(reader, header, segment, position, intact ? &packet : nullptr)});
    }
  }
}

}  // namespace regrow::folder_store
