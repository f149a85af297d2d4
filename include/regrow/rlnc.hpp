#pragma once

// Random linear network coding, for packets on a lossy link. Data travels in generations, each cut into
// symbols of one size; a receiver needs about as many packets as the data has symbols, and any will do.
// Each coder here allocates only when it is made, and serves one thread at a time. This header also brings
// in the coders for a live stream of datagrams, and for one large object.

#include <regrow/export.h>

#include <memory>
#include <optional>
#include <regrow/rlnc_object.hpp>
#include <regrow/rlnc_stream.hpp>
#include <regrow/types.hpp>
#include <string_view>

namespace regrow::rlnc {

/// The most symbols in a generation.
inline constexpr std::size_t max_symbols = 4096;

/// Senders, relays and receivers must agree on the first three.
struct Options {
  std::size_t symbols = 0;      ///< Of a generation, which holds at most 1 GiB.
  std::size_t symbol_size = 0;  ///< Bytes; a multiple of the field's word.
  unsigned field = 8;           ///< 8, 16 or 32.
  bool systematic = true;       ///< Sends each symbol once as it is, before any mixture.
  std::uint64_t seed = 0;       ///< Senders or relays that serve the same receiver need different ones.
};

/// What a packet says of itself.
struct PacketInfo {
  std::size_t symbols = 0;
  std::size_t symbol_size = 0;
  unsigned field = 0;
  std::uint32_t generation = 0;
  std::size_t size = 0;  ///< Bytes of data in the generation.
};

/// Nothing, unless this is a whole and undamaged packet.
REGROW_API std::optional<PacketInfo> inspect(ByteView packet) noexcept;

/// Makes as many packets of a generation as are wanted.
class REGROW_API Encoder {
 public:
  explicit Encoder(const Options& options);
  Encoder(Encoder&& other) noexcept;
  Encoder& operator=(Encoder&& other) noexcept;
  ~Encoder();

  /// 32 bytes more than a symbol.
  std::size_t packet_size() const noexcept;

  /// Starts a generation. `data` has at most symbols * symbol_size bytes; it is borrowed, and must not change
  /// while packets are written.
  void reset(ByteView data, std::uint32_t generation);
  /// Fills `buffer`, which does not overlap the data, with as many new packets as fit, and returns their
  /// number. Many at once are faster than one by one.
  std::size_t write(std::span<std::uint8_t> buffer);

  /// The packets of a generation form one sequence, which reset() starts from the beginning. This is the
  /// place in it of the next packet to be written.
  std::uint64_t position() const noexcept;
  /// Goes on from that place. To return to a generation with new packets, reset() to it and seek() to the
  /// position() at which it was left.
  void seek(std::uint64_t position) noexcept;

 private:
  struct Impl;
  std::unique_ptr<Impl> impl_;
};

/// A relay: makes new packets from those that it has heard, without decoding them.
class REGROW_API Recoder {
 public:
  /// Starts at generation 0.
  explicit Recoder(const Options& options);
  Recoder(Recoder&& other) noexcept;
  Recoder& operator=(Recoder&& other) noexcept;
  ~Recoder();

  /// Of the packets that it writes: an encoder's, plus a word of the field for each symbol.
  std::size_t packet_size() const noexcept;

  /// Forgets all packets, and waits for those of this generation.
  void reset(std::uint32_t generation) noexcept;
  /// Like Decoder::add(), but it follows a sender that has restarted even after it has the whole generation.
  bool add(ByteView packet);
  /// Like Decoder::refusal().
  std::string_view refusal() const noexcept;
  /// How many packets were new.
  std::size_t rank() const noexcept;
  /// Like Encoder::write(), but writes nothing while rank() is 0. Unless `systematic` is false, it first
  /// repeats each plain symbol that it has heard.
  std::size_t write(std::span<std::uint8_t> buffer);

 private:
  struct Impl;
  std::unique_ptr<Impl> impl_;
};

/// Restores a generation from the packets of encoders and relays, in any order.
class REGROW_API Decoder {
 public:
  explicit Decoder(const Options& options);
  Decoder(Decoder&& other) noexcept;
  Decoder& operator=(Decoder&& other) noexcept;
  ~Decoder();

  /// Starts a generation. `output` is borrowed, needs room for the data, and must not be changed before
  /// complete(). Its bytes past the data are left alone.
  void reset(std::span<std::uint8_t> output, std::uint32_t generation) noexcept;
  /// Whether the packet was new. One that is short, damaged or foreign is refused: the answer is false, and
  /// only refusal() changes. The first sound packet settles which data the generation holds.
  ///
  /// Packets of other data may mean that the sender has restarted. Once rank() + 1 of them have been refused
  /// with no new packet between, a decoder that is not complete() starts again with the next.
  ///
  /// The packet that would complete the data is refused too if the result does not have the hash that the
  /// packets state. Nothing tells which of them was wrong, so the decoder forgets all and starts again.
  bool add(ByteView packet);
  /// Why the last add() refused its packet; empty if the packet was sound, be it new or not. It views a
  /// string literal.
  std::string_view refusal() const noexcept;

  /// How many packets were new.
  std::size_t rank() const noexcept;
  /// Bytes of data in the generation; 0 until a packet has said.
  std::size_t size() const noexcept;
  /// Whether this symbol of the data is in the output, as it is once the packets so far determine it.
  /// Until complete(), the data's hash has not been checked.
  bool ready(std::size_t symbol) const noexcept;
  /// Whether the first size() bytes of the output are the data. From then on the output is not touched.
  bool complete() const noexcept;

 private:
  struct Impl;
  std::unique_ptr<Impl> impl_;
};

}  // namespace regrow::rlnc
