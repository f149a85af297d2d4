#pragma once

#include <map>
#include <set>

#include "packets.hpp"

// RFC 8681 in its plainest form, which shares no code with the library.
namespace regrow::test {

/// The first `count` draws of TinyMT32.
std::vector<std::uint32_t> plain_draws(std::uint32_t seed, std::size_t count);
Bytes plain_coefficients(unsigned key, unsigned density, unsigned field, std::size_t count);

/// A packet, and what it tells of the symbols, which are counted from 0.
struct SentPacket {
  bool is_source = false;
  Bytes bytes{};
  std::uint8_t flow = 0;
  std::size_t first = 0;
  std::size_t symbols = 0;
  std::vector<Bytes> rows{};  ///< The coefficients of each repair symbol.
};

/// Keeps every symbol.
class PlainSender {
 public:
  explicit PlainSender(const rlnc::StreamOptions& options) : options_(options) {}

  SentPacket source(const Bytes& datagram, std::uint8_t flow = 0);
  /// Over the latest symbols, at most `window` of them.
  SentPacket repair(std::size_t window, unsigned density = 15, std::size_t count = 1);
  std::size_t symbols() const { return symbols_.size(); }

 private:
  rlnc::StreamOptions options_;
  std::vector<Bytes> symbols_;
  unsigned key_ = 0;
};

/// Says which symbols some equations determine. It forgets nothing, and pivots on the newest symbol.
class RankOracle {
 public:
  void add(const SentPacket& packet);
  bool determines(std::size_t first, std::size_t count) const;

 private:
  using Row = std::map<std::size_t, std::uint8_t>;
  void add_row(Row row);

  std::set<std::size_t> determined_;
  std::map<std::size_t, Row> rows_;
};

inline std::span<const rlnc::Datagram> feed(rlnc::StreamDecoder& decoder, const SentPacket& packet) {
  return packet.is_source ? decoder.source(packet.bytes, packet.flow) : decoder.repair(packet.bytes);
}

inline Bytes datagram_of(const SentPacket& source) { return {source.bytes.begin(), source.bytes.end() - 4}; }

inline Bytes source_of(rlnc::StreamEncoder& encoder, ByteView datagram, std::uint8_t flow = 0) {
  Bytes packet(datagram.size() + 4);
  packet.resize(encoder.source(datagram, packet, flow));
  return packet;
}

inline Bytes repair_of(rlnc::StreamEncoder& encoder, std::size_t symbol_size, std::size_t count = 1) {
  Bytes packet(8 + count * symbol_size);
  packet.resize(encoder.repair(packet, count));
  return packet;
}

}  // namespace regrow::test
