#include <algorithm>
#include <map>
#include <set>

#include "packets.hpp"

namespace regrow::test {
namespace {

// Version 1, computed from docs/objects.md apart from the library; these must never change. Each line has the
// size of an object, whose byte i is i * i / 7, and one of its packets. The largest has three unequal blocks.
std::map<std::size_t, std::vector<Bytes>> frozen_objects() {
  std::map<std::size_t, std::vector<Bytes>> objects;
  for (const auto& [size, packet] : listed_packets("rlnc-object-1.txt"))
    objects[std::stoul(size)].push_back(packet);
  return objects;
}

Bytes frozen_object(std::size_t size) {
  Bytes data(size);
  for (std::size_t i = 0; i < size; ++i) data[i] = static_cast<std::uint8_t>(i * i / 7);
  return data;
}

TEST_CASE("the frozen packets of objects are written and described and decoded") {
  const auto objects = frozen_objects();
  REQUIRE(objects.size() == 3);
  for (const auto& object : objects) {
    const std::vector<Bytes>& frozen = object.second;
    const Bytes data = frozen_object(object.first);
    const rlnc::ObjectInfo info = {data.size(), hash64(data), frozen[0].size() - 32};
    rlnc::ObjectDecoder decoder(data.size());
    for (const Bytes& packet : frozen) {
      CHECK((rlnc::inspect_object(packet) == info));
      decoder.add(packet);
    }
    CHECK(decoder.complete() == (data.size() < 100));

    rlnc::ObjectEncoder encoder(data, info.symbol_size);
    std::set<Bytes> unseen(frozen.begin(), frozen.end());
    Bytes packet(encoder.packet_size());
    while (!unseen.empty() && encoder.position() < 3 << 16) {
      encoder.write(packet);
      unseen.erase(packet);
      if (!decoder.complete()) decoder.add(packet);
    }
    CHECK(unseen.empty());
    CHECK(std::ranges::equal(decoder.data(), data));
  }
}

TEST_CASE("a short or damaged or repeated or foreign packet of an object is refused and harms nothing") {
  const std::vector<Bytes> sound = frozen_objects()[21];
  rlnc::ObjectDecoder decoder(100);
  check_error(ErrorKind::unrecoverable, "no packet", [&] { decoder.data(); });
  REQUIRE(decoder.add(sound[1]));
  const auto check_refused = [&](const Bytes& packet, std::string_view words) {
    CHECK_FALSE(decoder.add(packet));
    check_refusal(decoder, words);
  };
  const Bytes& packet = sound[0];
  for (std::size_t bit = 0; bit < 8 * packet.size(); ++bit) {
    Bytes damaged = packet;
    damaged[bit / 8] ^= static_cast<std::uint8_t>(1 << bit % 8);
    check_refused(damaged, bit < 16 ? "no packet" : bit < 32 ? "version" : "damaged");
    CHECK_FALSE(rlnc::inspect_object(damaged));
  }
  for (std::size_t size = 0; size < packet.size(); ++size)
    check_refused({&packet[0], &packet[size]}, "short");
  check_refused(sound[1], "repeats");
  check_refused(resealed_with(packet, 4, 1), "rules");                                // No such block.
  check_refused(resealed_with(packet, 21, 0x80), "rules");                            // Too large.
  check_refused(resealed_with({packet.begin(), packet.end() - 1}, 0, 'R'), "rules");  // An odd symbol.
  check_refused(resealed_with({packet.begin(), packet.end() - 2}, 0, 'R'), "another object");
  check_refused(resealed_with(packet, 8, packet[8] ^ 1), "another object");
  check_refused(resealed_with(packet, 16, 100), "another object");
  check_refused(resealed_with(packet, 16, 101), "max_size");
  check_refused(resealed_with(packet, 21, 0x3f), "max_size");
  rlnc::Encoder block_encoder({.symbols = 4, .symbol_size = 6});
  block_encoder.reset(as_bytes("a generation"), 0);
  check_refused(take(block_encoder, 1)[0], "no packet of an object");

  check_error(ErrorKind::unrecoverable, "3 more packets", [&] { decoder.data(); });
  for (const std::size_t i : {0, 2, 3}) CHECK(decoder.add(sound[i]));
  CHECK(std::ranges::equal(decoder.data(), frozen_object(21)));
}

TEST_CASE("a bad symbol size for an object is refused") {
  check_error(ErrorKind::invalid, "symbol_size is 0", [] { rlnc::ObjectEncoder({}, 0); });
  check_error(ErrorKind::invalid, "must be even", [] { rlnc::ObjectEncoder({}, 1001); });
  check_error(ErrorKind::invalid, "to 65536", [] { rlnc::ObjectEncoder({}, 65538); });
}

}  // namespace
}  // namespace regrow::test
