#pragma once

#include "base/wire.hpp"

namespace regrow::rlnc {

/// Tells a stray packet of other data from a sender that has restarted with other data.
///
/// A receiver starts again only when, since its own data last showed life, it has refused more packets than
/// it would throw away. So of two senders that both keep talking, the one that gets ahead stays ahead.
class Takeover {
 public:
  /// `margin` is how many more it refuses.
  explicit Takeover(std::size_t margin) : margin_(margin) {}

  /// The data at hand is still being sent, or is being given up.
  void clear() { refused_ = 0; }

  /// Counts a sound packet of other data, and says whether to start again with it.
  bool is_due(ByteView packet, std::uint64_t held_packets) {
    // A link may repeat one stray packet any number of times.
    const auto checksum = load<std::uint64_t>(packet.last(checksum_bytes).data());
    if (refused_ == 0 || checksum != last_checksum_) ++refused_;
    last_checksum_ = checksum;
    return refused_ > held_packets + margin_;
  }

 private:
  std::size_t margin_;
  std::uint64_t refused_ = 0;
  std::uint64_t last_checksum_ = 0;
};

}  // namespace regrow::rlnc
