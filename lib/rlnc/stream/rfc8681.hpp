#pragma once

#include <regrow/rlnc_stream.hpp>

#include "base/buffer.hpp"

// The packets of RFC 8681, as docs/streams.md describes them. A datagram is coded as a *frame*: its flow, its
// length, its bytes, and zeros up to a whole number of symbols. A repair symbol is a weighted sum of the
// symbols in a window, so to a receiver it is one linear equation in those that it lacks.
//
// A decoder has three layers. SlidingSystem solves the equations for symbols, Assembler cuts symbols into
// datagrams, and decoder.cpp, with RestartWatch, judges whether a packet belongs to the stream at all.

namespace regrow::rlnc {

/// A symbol's place in a stream: its number, counted on past the wrap.
using Position = std::int64_t;

/// The position with this number that is nearest to `reference`.
inline Position position_of(std::uint32_t number, Position reference) {
  return reference + static_cast<std::int32_t>(number - static_cast<std::uint32_t>(reference));
}

inline constexpr std::size_t frame_head_bytes = 3;
inline constexpr std::size_t source_trailer_bytes = 4;
inline constexpr std::size_t repair_header_bytes = 8;

inline std::size_t frame_symbols(std::size_t datagram_bytes, std::size_t symbol_size) {
  const std::size_t bytes = frame_head_bytes + datagram_bytes;
  return bytes <= symbol_size ? 1 : divide_up(bytes, symbol_size);
}

/// A sound packet of either kind, in the caller's buffer.
struct StreamPacket {
  bool is_source = true;
  std::uint32_t number = 0;  ///< Of the first symbol of its frame, or of its window.
  std::size_t symbols = 0;   ///< Of that frame or window.
  ByteView body{};           ///< The datagram, or the repair symbols.
  std::uint8_t flow = 0;     ///< Of a source packet.
  std::uint16_t key = 0;     ///< Of the first repair symbol.
  unsigned density = 0;      ///< Of a repair packet.
};

/// Each returns why `bytes` are no such packet, or else an empty string.
std::string_view parse_source(ByteView bytes, const StreamOptions& options, StreamPacket& packet);
std::string_view parse_repair(ByteView bytes, const StreamOptions& options, StreamPacket& packet);

void write_source_trailer(const StreamPacket& packet, std::uint8_t* trailer);
void write_repair_header(const StreamPacket& packet, std::uint8_t* header);

/// Writes one symbol of a source packet's frame.
void write_frame_symbol(const StreamPacket& packet, std::size_t index, std::span<std::uint8_t> symbol);

/// Writes the coefficients of the repair symbol with this key: one for each symbol of the window.
void draw_window_coefficients(std::uint16_t key, unsigned density, unsigned field,
                              std::span<std::uint8_t> row);

/// Returns `options` with the history filled in, or refuses them.
StreamOptions completed(StreamOptions options);

}  // namespace regrow::rlnc
