#pragma once

// A part of <regrow/rlnc.hpp>: one object of any size, sent as an endless run of packets that describe and
// check themselves. A receiver may join at any time, sends nothing back, and needs hardly more packets than
// the object has symbols. Each coder serves one thread at a time.

#include <regrow/export.h>

#include <functional>
#include <memory>
#include <optional>
#include <regrow/types.hpp>
#include <string_view>

namespace regrow::rlnc {

/// The largest object that a decoder takes unless it is told otherwise: 1 GiB.
inline constexpr std::uint64_t default_max_object_size = std::uint64_t{1} << 30;

/// What a packet says of its object. Packets serve one decoder if they agree on all of it.
struct ObjectInfo {
  std::uint64_t size = 0;       ///< Bytes.
  std::uint64_t hash = 0;       ///< XXH3-64 of those bytes.
  std::size_t symbol_size = 0;  ///< Bytes of payload in each packet.

  /// How many symbols the object fills, which is at least one. No fewer packets can restore it.
  std::uint64_t symbols() const noexcept {
    return size == 0 || symbol_size == 0 ? 1 : (size - 1) / symbol_size + 1;
  }
  bool operator==(const ObjectInfo&) const = default;
};

/// Nothing, unless this is a whole and undamaged packet of an ObjectEncoder.
REGROW_API std::optional<ObjectInfo> inspect_object(ByteView packet) noexcept;

/// Sends an object's symbols as they are, and then Reed-Solomon parity for as long as it is asked.
class REGROW_API ObjectEncoder {
 public:
  /// `data` is borrowed, and must not change while this lives. `symbol_size` is even, and at most 65,536.
  explicit ObjectEncoder(ByteView data, std::size_t symbol_size = 1280);
  ObjectEncoder(ObjectEncoder&& other) noexcept;
  ObjectEncoder& operator=(ObjectEncoder&& other) noexcept;
  ~ObjectEncoder();

  /// What its packets say.
  const ObjectInfo& info() const noexcept;
  /// 32 bytes more than a symbol.
  std::size_t packet_size() const noexcept;
  /// Fills `buffer`, which does not overlap the data, with the next packets, as many as fit, and returns
  /// their number. Parity is made in batches, so now and then a call allocates and takes longer.
  std::size_t write(std::span<std::uint8_t> buffer);

  /// How far the run of packets has come.
  std::uint64_t position() const noexcept;
  /// Goes on from that place, as a sender does that has restarted, or that shares the work with another.
  void seek(std::uint64_t position) noexcept;

 private:
  struct Impl;
  std::unique_ptr<Impl> impl_;
};

/// Restores an object from its packets, in any order. It learns the size and the symbol size from them.
class REGROW_API ObjectDecoder {
 public:
  /// Gives room for an object of that size, such as a mapped file, and may throw. It is asked at an object's
  /// first packet; the decoder has then done with the room that it got before.
  using Storage = std::function<std::span<std::uint8_t>(std::size_t size)>;

  /// Refuses the packets of an object over `max_size` bytes, before it allocates anything for them. With no
  /// `storage` it keeps the object in memory of its own.
  explicit ObjectDecoder(std::uint64_t max_size = default_max_object_size, Storage storage = {});
  ObjectDecoder(ObjectDecoder&& other) noexcept;
  ObjectDecoder& operator=(ObjectDecoder&& other) noexcept;
  ~ObjectDecoder();

  /// Whether the packet was of use. One that is short, damaged, repeated or foreign is refused: the answer is
  /// false, and refusal() says why. The first sound packet settles which object is meant.
  ///
  /// Packets of another object may mean that the sender has restarted. Once rank() + 64 of them have been
  /// refused with none of its own between, a decoder that is not complete() starts again with the next.
  /// It also starts again, and refuses the last packet, if the result does not have the object's hash.
  bool add(ByteView packet);
  /// Why the last add() refused its packet; empty if that was sound. It views a string literal.
  std::string_view refusal() const noexcept;
  /// Forgets the object, to wait for another.
  void reset() noexcept;

  /// Nothing until a packet has said.
  std::optional<ObjectInfo> info() const noexcept;
  /// How many packets were of use. The object is complete when they are as many as its symbols.
  std::uint64_t rank() const noexcept;
  /// Whether the object is restored, and has its hash.
  bool complete() const noexcept;
  /// The object, valid until reset(). Throws ErrorKind::unrecoverable unless complete().
  ByteView data() const;

 private:
  struct Impl;
  std::unique_ptr<Impl> impl_;
};

}  // namespace regrow::rlnc
