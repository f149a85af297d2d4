#pragma once

#include "rlnc/block/packet.hpp"
#include "rlnc/block/partial_inverse.hpp"
#include "rlnc/takeover.hpp"

namespace regrow::rlnc {

/// What a relay and a decoder share: telling which packets are sound, of their generation, and new.
class Receiver {
 public:
  struct NewPacket {
    Packet packet;
    std::optional<std::size_t> plain_symbol;
    std::size_t column;  ///< The column of inverse() that stands for this packet.
  };

  /// Whether data that is complete may still give way to that of a sender that has restarted.
  enum class WhenFull { stay, follow };

  Receiver(const Options& options, WhenFull when_full);

  /// Packets of data that is longer than `room` will be refused.
  void reset(std::uint32_t generation, std::size_t room);
  /// It may forget all earlier packets for this one, and rank() then starts over.
  std::optional<NewPacket> add(ByteView bytes);
  /// Forgets every packet of the generation, and gives `reason`, a string literal, as the refusal().
  void refuse_all(std::string_view reason);

  const Options& options() const { return options_; }
  std::string_view refusal() const { return refusal_; }
  /// Its size is 0 until a sound packet has come.
  const Generation& generation() const { return generation_; }
  /// Likewise 0 until then.
  std::size_t used_symbols() const { return used_symbols_; }
  std::size_t rank() const { return used_symbols_ == 0 ? 0 : inverse_.rank(); }
  PartialInverse& inverse() { return inverse_; }

 private:
  std::string_view why_foreign(const Packet& packet) const;
  /// For a packet of the generation's number: false if it is of other data, and that does not take over.
  bool settle_data(const Packet& packet, ByteView bytes);
  std::optional<NewPacket> eliminate(const Packet& packet);

  Options options_;
  WhenFull when_full_;
  Takeover takeover_{1};
  PartialInverse inverse_;
  Generation generation_;
  std::size_t room_ = SIZE_MAX;
  std::size_t used_symbols_ = 0;
  std::string_view refusal_ = "";
};

}  // namespace regrow::rlnc
