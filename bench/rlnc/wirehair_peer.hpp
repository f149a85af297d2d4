#pragma once

#include <optional>
#include <regrow/types.hpp>

#include "race.hpp"

namespace regrow::bench {

/// One object on a link that loses some packets.
struct Transfer {
  ByteView data;
  std::size_t symbol_size;
  std::function<bool(std::size_t packet)> arrives;
};

// Each is absent unless the build was given Wirehair, and has been checked once against the data. Wirehair's
// packets have no header and no checksum. It takes 64,000 symbols at most, so a larger object is cut evenly.

/// Sets up an encoder, and writes as many packets as the receiver needs, one by one into one buffer.
std::optional<Contender> wirehair_encoding(const Transfer& transfer);
/// Sets up a decoder, gives it the packets that arrive, and recovers the data into `output`.
std::optional<Contender> wirehair_decoding(const Transfer& transfer, std::span<std::uint8_t> output);

}  // namespace regrow::bench
