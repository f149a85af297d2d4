#include "rlnc/object/object_format.hpp"

#include "base/fail.hpp"
#include "base/hash.hpp"

namespace regrow::rlnc {
namespace {

constexpr std::uint16_t object_magic = 'R' | 'O' << 8;
constexpr std::uint16_t object_version = 1;
constexpr std::size_t max_object_symbol_size = 1 << 16;
constexpr unsigned size_bits = 48;
/// 64 TiB, at which even symbols of 2 bytes make no more blocks than a packet can number.
constexpr std::uint64_t max_object_size = std::uint64_t{1} << 46;

struct ObjectHeader {
  std::uint16_t magic;
  std::uint16_t version;
  std::uint32_t block;
  std::uint64_t hash;
  std::uint64_t size_and_point;
};
static_assert(sizeof(ObjectHeader) == object_header_bytes);

}  // namespace

std::string_view parse_object_packet(ByteView bytes, ObjectPacket& packet) noexcept {
  if (bytes.size() <= object_packet_bytes(0)) return "the packet is too short";
  const auto header = load<ObjectHeader>(bytes.data());
  if (header.magic != object_magic) return "the bytes are no packet of an object";
  if (header.version != object_version) return "the packet has an unknown version";
  if (!is_sealed(bytes)) return "the packet is damaged or cut short";

  const ByteView payload = bytes.subspan(object_header_bytes, bytes.size() - object_packet_bytes(0));
  const std::uint64_t size = header.size_and_point % (std::uint64_t{1} << size_bits);
  packet = {{size, header.hash, payload.size()},
            header.block,
            static_cast<unsigned>(header.size_and_point >> size_bits),
            payload};
  if (payload.size() % 2 != 0 || payload.size() > max_object_symbol_size || size > max_object_size ||
      header.block >= divide_up(packet.object.symbols(), max_block_symbols)) {
    return "the packet breaks the rules of its format";
  }
  return "";
}

void write_object_packet(const ObjectPacket& packet, std::uint8_t* bytes) {
  store(bytes, ObjectHeader{object_magic, object_version, packet.block, packet.object.hash,
                            packet.object.size | std::uint64_t{packet.point} << size_bits});
  std::memcpy(bytes + object_header_bytes, packet.payload.data(), packet.payload.size());
  const std::size_t body = object_header_bytes + packet.payload.size();
  store(bytes + body, hash64({bytes, body}));
}

ObjectInfo describe_object(ByteView data, std::size_t symbol_size) {
  if (symbol_size == 0 || symbol_size > max_object_symbol_size) {
    refuse("symbol_size is ", symbol_size, "; it must be from 2 to ", max_object_symbol_size);
  }
  if (symbol_size % 2 != 0) refuse("symbol_size is ", symbol_size, "; it must be even");
  const std::uint64_t size = data.size();
  if (size > max_object_size) refuse("the object has ", size, " bytes; the limit is 64 TiB");
  return {size, hash64(data), symbol_size};
}

std::optional<ObjectInfo> inspect_object(ByteView packet) noexcept {
  ObjectPacket parsed;
  if (!parse_object_packet(packet, parsed).empty()) return std::nullopt;
  return parsed.object;
}

}  // namespace regrow::rlnc
