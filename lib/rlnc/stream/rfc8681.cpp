#include "rlnc/stream/rfc8681.hpp"

#include <algorithm>

#include "base/fail.hpp"
#include "rlnc/stream/tiny_mt.hpp"

namespace regrow::rlnc {
namespace {

constexpr unsigned full_density = 15;
constexpr std::size_t max_window = 0xfff;
constexpr std::size_t max_length = 0xffff;
constexpr std::size_t least_default_history = 256;
constexpr std::size_t max_history = 1 << 14;

std::uint32_t load_big_endian(const std::uint8_t* bytes) {
  return std::uint32_t{bytes[0]} << 24 | std::uint32_t{bytes[1]} << 16 | std::uint32_t{bytes[2]} << 8 |
         bytes[3];
}

void store_big_endian(std::uint8_t* bytes, std::uint32_t value) {
  for (unsigned i = 0; i < 4; ++i) bytes[i] = static_cast<std::uint8_t>(value >> (24 - 8 * i));
}

void require_within(std::string_view name, std::size_t value, std::size_t least, std::size_t most) {
  if (value < least || value > most) refuse(name, " is ", value, "; it must be from ", least, " to ", most);
}

}  // namespace

std::string_view parse_source(ByteView bytes, const StreamOptions& options, StreamPacket& packet) {
  if (bytes.size() < source_trailer_bytes) return "the packet is too short for a source packet";
  packet.is_source = true;
  packet.body = bytes.first(bytes.size() - source_trailer_bytes);
  if (packet.body.size() > options.max_datagram) return "the packet's datagram is longer than max_datagram";
  packet.number = load_big_endian(&bytes[packet.body.size()]);
  packet.symbols = frame_symbols(packet.body.size(), options.symbol_size);
  return "";
}

std::string_view parse_repair(ByteView bytes, const StreamOptions& options, StreamPacket& packet) {
  if (bytes.size() < repair_header_bytes + options.symbol_size) {
    return "the packet is too short for a repair packet";
  }
  const std::uint32_t fields = load_big_endian(bytes.data());
  packet = {.is_source = false,
            .number = load_big_endian(&bytes[4]),
            .symbols = fields & max_window,
            .body = bytes.subspan(repair_header_bytes),
            .key = static_cast<std::uint16_t>(fields >> 16),
            .density = fields >> 12 & full_density};
  if (packet.body.size() % options.symbol_size != 0) {
    return "the repair packet does not hold whole symbols of the agreed size";
  }
  if (packet.symbols == 0) return "the repair packet's window is empty";
  if (packet.symbols > options.window) return "the repair packet's window is larger than the agreed one";
  return "";
}

void write_source_trailer(const StreamPacket& packet, std::uint8_t* trailer) {
  store_big_endian(trailer, packet.number);
}

void write_repair_header(const StreamPacket& packet, std::uint8_t* header) {
  store_big_endian(header, std::uint32_t{packet.key} << 16 | packet.density << 12 |
                               static_cast<std::uint32_t>(packet.symbols));
  store_big_endian(header + 4, packet.number);
}

void write_frame_symbol(const StreamPacket& packet, std::size_t index, std::span<std::uint8_t> symbol) {
  const std::size_t length = packet.body.size();
  const std::uint8_t head[frame_head_bytes] = {packet.flow, static_cast<std::uint8_t>(length >> 8),
                                               static_cast<std::uint8_t>(length)};
  std::size_t offset = index * symbol.size();
  std::uint8_t* to = symbol.data();
  std::uint8_t* const end = to + symbol.size();
  while (offset < frame_head_bytes && to != end) *to++ = head[offset++];
  if (to == end) return;
  const ByteView rest = packet.body.subspan(offset - frame_head_bytes);
  to = std::copy_n(rest.data(), std::min<std::size_t>(rest.size(), end - to), to);
  std::fill(to, end, 0);
}

void draw_window_coefficients(std::uint16_t key, unsigned density, unsigned field,
                              std::span<std::uint8_t> row) {
  TinyMt random(key);
  for (std::uint8_t& coefficient : row) {
    std::uint8_t value = 0;
    if (density == full_density || (random.draw() & full_density) <= density) {
      while (value == 0) value = field == 1 ? 1 : static_cast<std::uint8_t>(random.draw());
    }
    coefficient = value;
  }
}

StreamOptions completed(StreamOptions options) {
  require_within("symbol_size", options.symbol_size, 1, max_length);
  require_within("window", options.window, 1, max_window);
  require_within("max_datagram", options.max_datagram, 1, max_length);
  require_within("density", options.density, 0, full_density);
  if (options.field != 1 && options.field != 8) {
    refuse("field is ", options.field, "; for a stream it must be 8, or 1 for GF(2)");
  }
  if (options.history == 0) options.history = std::max(2 * options.window, least_default_history);
  require_within("history", options.history, options.window, max_history);
  return options;
}

}  // namespace regrow::rlnc
