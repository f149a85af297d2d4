#pragma once

#include <fstream>
#include <regrow/rlnc.hpp>
#include <vector>

#include "base/hash.hpp"
#include "base/wire.hpp"
#include "support/helpers.hpp"

namespace regrow::test {

/// The next packets of an encoder or a relay, written in one call.
template <class Sender>
std::vector<Bytes> take(Sender& sender, std::size_t count) {
  const std::size_t size = sender.packet_size();
  Bytes buffer(count * size);
  std::vector<Bytes> packets(sender.write(buffer));
  for (std::size_t i = 0; i < packets.size(); ++i)
    packets[i].assign(&buffer[i * size], &buffer[i * size] + size);
  return packets;
}

inline Bytes from_hex(std::string_view hex) {
  Bytes bytes;
  for (; !hex.empty(); hex.remove_prefix(2)) {
    bytes.push_back(static_cast<std::uint8_t>(std::stoi(std::string(hex.substr(0, 2)), nullptr, 16)));
  }
  return bytes;
}

inline Bytes resealed_with(Bytes packet, std::size_t offset, std::uint8_t value) {
  packet[offset] = value;
  const std::size_t body = packet.size() - checksum_bytes;
  store(&packet[body], hash64(ByteView(packet).first(body)));
  return packet;
}

/// Of a file in tests/data whose lines are a word and a packet in hex.
inline std::vector<std::pair<std::string, Bytes>> listed_packets(const std::string& name) {
  std::ifstream file(REGROW_TEST_DATA "/" + name);
  std::vector<std::pair<std::string, Bytes>> packets;
  for (std::string word, hex; file >> word >> hex;) packets.emplace_back(word, from_hex(hex));
  return packets;
}

/// Checks that the receiver refused its last packet with these words.
template <class Receiver>
void check_refusal(const Receiver& receiver, std::string_view words) {
  INFO("refusal: ", std::string(receiver.refusal()), "; wanted: ", std::string(words));
  CHECK(receiver.refusal().find(words) != std::string_view::npos);
}

}  // namespace regrow::test
