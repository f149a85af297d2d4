#pragma once

#include <optional>
#include <regrow/field.hpp>
#include <regrow/rlnc.hpp>

#include "base/random.hpp"
#include "base/wire.hpp"

// The data of a generation is a list of symbols, and every packet is a weighted sum of them that states its
// own weights, its coefficients. A sum of packets is again such a packet, which is why a relay need not
// decode. A receiver keeps the packets whose coefficients are independent, and inverts their matrix as they
// come. This file is the packet format of docs/packets.md.

namespace regrow::rlnc {

inline constexpr std::size_t header_bytes = 24;

/// How a packet states its coefficients.
enum class Kind : std::uint8_t { symbol, seeded, listed };

/// Names the data that a packet mixes. Only packets that agree on all of this may meet.
struct Generation {
  std::uint32_t number = 0;
  std::uint32_t size = 0;
  std::uint32_t hash = 0;

  /// The symbols that hold data. Empty data has one, so that there is a packet to announce it.
  std::size_t used_symbols(std::size_t symbol_size) const {
    return size == 0 ? 1 : (size - 1) / symbol_size + 1;
  }
  bool operator==(const Generation&) const = default;
};

/// What Generation::hash holds.
std::uint32_t data_hash(ByteView data);

/// A sound packet, in the caller's buffer.
struct Packet {
  Kind kind = Kind::symbol;
  unsigned field = 0;
  std::size_t symbols = 0;
  Generation generation;
  std::uint32_t number = 0;  ///< Of its symbol, or its seed.
  ByteView listed;           ///< The coefficients of the used symbols.
  ByteView payload;

  /// The symbol that the payload is, if the packet is plainly no mixture.
  std::optional<std::size_t> plain_symbol() const;
  /// `row` has a word for each used symbol.
  void write_coefficients(std::span<std::uint8_t> row) const;
};

/// Returns why `bytes` are no packet, or else an empty string.
std::string_view parse_packet(ByteView bytes, Packet& packet) noexcept;

/// Writes the header and the checksum around what is already in place.
void finish_packet(std::span<std::uint8_t> bytes, const Options& options, const Generation& generation,
                   Kind kind, std::uint32_t number);

std::size_t packet_bytes(const Options& options, Kind kind);

/// Fills `row` with uniform coefficients.
void draw_coefficients(Random& random, std::span<std::uint8_t> row);
/// The source of a seeded packet's coefficients.
inline Random seeded_random(const Generation& generation, std::uint32_t seed) {
  return Random(std::uint64_t{generation.number} << 32 | seed);
}

/// Returns `options`, or refuses them.
const Options& checked(const Options& options);

}  // namespace regrow::rlnc
