#pragma once

#include <algorithm>

#include "rlnc/stream/rfc8681.hpp"

namespace regrow::rlnc {

/// A copy of a packet, kept until later ones show what to make of it.
class KeptPacket {
 public:
  explicit KeptPacket(const StreamOptions& options)
      : symbol_size_(options.symbol_size), bytes_(std::max(options.max_datagram, options.symbol_size)) {}

  bool is_there() const { return is_there_; }
  const StreamPacket& packet() const { return packet_; }
  void drop() { is_there_ = false; }

  /// Of a repair packet, it keeps the symbols that fit.
  void keep(const StreamPacket& packet) {
    const std::size_t room = packet.is_source ? bytes_.size() : bytes_.size() / symbol_size_ * symbol_size_;
    const std::size_t size = std::min(packet.body.size(), room);
    std::copy_n(packet.body.begin(), size, bytes_.begin());
    packet_ = packet;
    packet_.body = {bytes_.data(), size};
    is_there_ = true;
  }

 private:
  std::size_t symbol_size_;
  Bytes bytes_;
  StreamPacket packet_;
  bool is_there_ = false;
};

}  // namespace regrow::rlnc
