#pragma once

#include <algorithm>
#include <regrow/reed_solomon.hpp>
#include <regrow/rlnc_object.hpp>

#include "base/buffer.hpp"
#include "base/wire.hpp"

// An object is cut into a few large blocks, and each block is the data of one Reed-Solomon code in GF(2^16).
// A packet is one buffer of that code, at a *point* from 0 to 65,535. The first points are the block's own
// symbols, and any points, as many as those, restore it. This file is the packet format of docs/objects.md.

namespace regrow::rlnc {

inline constexpr std::size_t object_header_bytes = 24;
inline constexpr unsigned block_points = 1 << 16;
/// Larger blocks would waste fewer packets, as they even out the losses, but take more time for each byte.
inline constexpr unsigned max_block_symbols = 1 << 13;

/// How an object is cut. The first few blocks may have one symbol more than the others.
struct Blocks {
  Blocks() = default;
  explicit Blocks(const ObjectInfo& object)
      : count(divide_up(object.symbols(), max_block_symbols)),
        least_symbols(static_cast<unsigned>(object.symbols() / count)),
        longer(object.symbols() % count) {}

  unsigned symbols_of(std::uint64_t block) const { return least_symbols + (block < longer ? 1 : 0); }
  std::uint64_t first_symbol_of(std::uint64_t block) const {
    return block * least_symbols + std::min(block, longer);
  }

  std::uint64_t count = 0;
  unsigned least_symbols = 0;
  std::uint64_t longer = 0;
};

/// The code of a block, up to some point. Its parity at a point is the same however many points it has.
inline ReedSolomon block_code(unsigned points, unsigned symbols) {
  return {points, symbols, Generator::cauchy, 16};
}

/// A sound packet, in the caller's buffer.
struct ObjectPacket {
  ObjectInfo object;
  std::uint32_t block = 0;
  unsigned point = 0;
  ByteView payload;
};

/// Returns why `bytes` are no packet, or else an empty string.
std::string_view parse_object_packet(ByteView bytes, ObjectPacket& packet) noexcept;
void write_object_packet(const ObjectPacket& packet, std::uint8_t* bytes);

inline std::size_t object_packet_bytes(std::size_t symbol_size) {
  return object_header_bytes + symbol_size + checksum_bytes;
}

/// Refuses what the format cannot carry.
ObjectInfo describe_object(ByteView data, std::size_t symbol_size);

}  // namespace regrow::rlnc
