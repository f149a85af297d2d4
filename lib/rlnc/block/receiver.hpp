#pragma once

#include "rlnc/block/packet.hpp"
#include "rlnc/block/partial_inverse.hpp"

namespace regrow::rlnc {

/// What a relay and a decoder share: telling which packets are sound, of their generation, and new.
class Receiver {
 public:
  struct NewPacket {
    Packet packet;
    std::optional<std::size_t> plain_symbol;
    std::size_t column;  ///< The column of inverse() that stands for this packet.
  };

  explicit Receiver(const Options& options);

  /// Packets of data that is longer than `room` will be refused.
  void reset(std::uint32_t generation, std::size_t room);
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

  Options options_;
  PartialInverse inverse_;
  Generation generation_;
  std::size_t room_ = SIZE_MAX;
  std::size_t used_symbols_ = 0;
  std::string_view refusal_ = "";
};

}  // namespace regrow::rlnc
