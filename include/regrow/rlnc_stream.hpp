#pragma once

// A part of <regrow/rlnc.hpp>: the sliding window code of RFC 8681, for a live stream of datagrams.
//
// Each datagram goes out at once, in a source packet. With a head of 3 bytes it also fills one or more
// symbols, which are numbered modulo 2^32. A repair packet mixes the latest symbols, the window. The packets
// have no checksum and do not say which kind they are, so the transport must see to both.
//
// Both coders allocate only when they are made, and serve one thread at a time.

#include <regrow/export.h>

#include <memory>
#include <regrow/types.hpp>
#include <string_view>

namespace regrow::rlnc {

/// Only the first two are needed. Both sides must agree on all but the last two.
struct StreamOptions {
  std::size_t symbol_size = 0;  ///< Bytes, up to 65,535. Best is 3 more than the usual datagram.
  std::size_t window = 0;       ///< The most symbols that a repair packet mixes, up to 4,095.
  /// Bytes in the longest datagram. If that fits one symbol, say so: a decoder then knows that every symbol
  /// starts a datagram, and can give one that follows a lost one.
  std::size_t max_datagram = 65535;
  std::uint32_t first_symbol = 0;  ///< The number with which the stream starts.
  unsigned field = 8;              ///< 8 for GF(2^8), the RFC's scheme 10, or 1 for GF(2), its scheme 9.
  /// For an encoder, from 0 to 15: a repair symbol mixes about (density + 1) / 16 of the window.
  unsigned density = 15;
  /// For a decoder, from `window` to 16,384: how many of the latest symbols it holds, and so how long it
  /// waits for a missing one. 0: twice the window, and at least 256.
  std::size_t history = 0;
};

/// Sends each datagram at once, and makes a repair packet whenever one is wanted.
class REGROW_API StreamEncoder {
 public:
  /// Throws, naming the limit, for options that cannot serve.
  explicit StreamEncoder(const StreamOptions& options);
  StreamEncoder(StreamEncoder&& other) noexcept;
  StreamEncoder& operator=(StreamEncoder&& other) noexcept;
  ~StreamEncoder();

  /// Takes a copy of the datagram into the window, writes its source packet, and returns the size of that: 4
  /// bytes more. The packet may overlap the datagram. `flow` tells apart several flows that share one window;
  /// it is not in the source packet. Throws, and changes nothing, if the packet has too little room.
  std::size_t source(ByteView datagram, std::span<std::uint8_t> packet, std::uint8_t flow = 0);
  /// Writes a repair packet with that many symbols, each of which makes up for one that is lost, and returns
  /// its size: 8 + symbols * symbol_size. Returns 0, as there is nothing to send, while the window is empty.
  std::size_t repair(std::span<std::uint8_t> packet, std::size_t symbols = 1);
  /// Drops the symbols before this one from the window; pass it a StreamDecoder::acknowledgement(). Returns
  /// false, and does nothing, if that is old or names a symbol that has not been sent.
  bool acknowledge(std::uint32_t symbol) noexcept;

  /// The number that the next datagram's first symbol will get.
  std::uint32_t next_symbol() const noexcept;

 private:
  struct Impl;
  std::unique_ptr<Impl> impl_;
};

/// A datagram, as a StreamDecoder gives it.
struct Datagram {
  ByteView data;  ///< Views the decoder's memory, or the source packet that it was just given.
  std::uint32_t first_symbol = 0;  ///< The number of its first symbol.
  std::uint32_t symbols = 0;       ///< How many it fills; the next datagram starts after them.
  std::uint8_t flow = 0;           ///< As the encoder was told.
  bool recovered = false;          ///< Whether it was worked out from repair packets.
};

/// A run of symbols whose datagrams are lost for good. Nothing tells how many datagrams those were.
struct Gap {
  std::uint32_t first_symbol = 0;  ///< The number of the first.
  std::uint32_t symbols = 0;       ///< How many there are.
  bool operator==(const Gap&) const = default;
};

/// Takes packets in any order, and gives each datagram once, as soon as the packets determine its bytes and
/// where it starts. It may join a stream at any time, and follows a sender that has restarted.
///
/// What a call returns, and lost(), are valid until the next call that is not const. A packet that is short,
/// repeated, stale or foreign gives no datagram, and refusal() says why.
class REGROW_API StreamDecoder {
 public:
  /// Throws, naming the limit, for options that cannot serve.
  explicit StreamDecoder(const StreamOptions& options);
  StreamDecoder(StreamDecoder&& other) noexcept;
  StreamDecoder& operator=(StreamDecoder&& other) noexcept;
  ~StreamDecoder();

  /// Takes a source packet of that flow. Returns the datagrams that are new: its own, and any that it frees.
  std::span<const Datagram> source(ByteView packet, std::uint8_t flow = 0);
  /// Takes a repair packet, of any density and any number of symbols. Returns the datagrams that are new.
  std::span<const Datagram> repair(ByteView packet);
  /// Stops waiting for every symbol that is missing, as at the end of a stream, and lists them in lost().
  void flush();
  /// Forgets the stream, for a caller who knows that another begins.
  void reset() noexcept;

  /// What the last source(), repair() or flush() gave up, oldest first. No datagram will come from there.
  std::span<const Gap> lost() const noexcept;
  /// Why the last packet was refused; empty if it was sound, be it of use or not. It views a string literal.
  std::string_view refusal() const noexcept;
  /// The number of the first symbol that it still waits for, to send to StreamEncoder::acknowledge().
  std::uint32_t acknowledgement() const noexcept;
  /// How often it has followed a sender that restarted. Each time, the numbers start anew.
  std::uint64_t restarts() const noexcept;

 private:
  struct Impl;
  std::unique_ptr<Impl> impl_;
};

}  // namespace regrow::rlnc
