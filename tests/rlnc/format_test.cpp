#include <algorithm>

#include "plain_decoder.hpp"
#include "support/helpers.hpp"

namespace regrow::test {
namespace {

struct Vectors {
  unsigned field;
  std::string_view packets[3];  // Symbol 2, the first seeded packet, and a listed one.
};

// Version 1, computed apart from the library; these must never change. The generation is 0x01020304, with
// room for 4 symbols of 4 bytes.
constexpr std::string_view frozen_data = "network cod";
constexpr std::uint32_t frozen_generation = 0x01020304;
constexpr Vectors frozen[] = {
    {8,
     {"524e010008000400040302010b000000aa41971f02000000636f6400c3f8feccb4218a2f",
      "524e010108000400040302010b000000aa41971fafcd1d7b48320d04f569ae4e5550b74a",
      "524e010208000400040302010b000000aa41971f000000000253ff00aa35085c8f99f911f48bba53"}},
    {16,
     {"524e010010000400040302010b000000aa41971f02000000636f640076a4543bc8e94c6a",
      "524e010110000400040302010b000000aa41971fafcd1d7bb6879ce5a02aff1df1c32c94",
      "524e010210000400040302010b000000aa41971f0000000002005300ffff0000d567dcdcbde9b6ebd3b33552"}},
    {32,
     {"524e010020000400040302010b000000aa41971f02000000636f6400d37f9bbb59405f30",
      "524e010120000400040302010b000000aa41971fafcd1d7b204bafb2fa72b75ed6653268",
      "524e010220000400040302010b000000aa41971f000000000200000053000000ffffffff000000009cfa09e531bfb8738eb6f5"
      "72"}},
};

TEST_CASE("the frozen packets are written and described and decoded") {
  for (const Vectors& vectors : frozen) {
    const rlnc::Options options = {.symbols = 4, .symbol_size = 4, .field = vectors.field};
    rlnc::Encoder encoder(options);
    encoder.reset(as_bytes(frozen_data), frozen_generation);
    const Packets written = take(encoder, 4);
    CHECK((written[2] == from_hex(vectors.packets[0])));
    CHECK((written[3] == from_hex(vectors.packets[1])));

    Bytes output(frozen_data.size());
    rlnc::Decoder decoder(options);
    decoder.reset(output, frozen_generation);
    for (const std::string_view hex : vectors.packets) {
      const rlnc::PacketInfo info = rlnc::inspect(from_hex(hex)).value_or(rlnc::PacketInfo{});
      CHECK(info.symbols == 4);
      CHECK(info.symbol_size == 4);
      CHECK(info.field == vectors.field);
      CHECK(info.generation == frozen_generation);
      CHECK(info.size == frozen_data.size());
      CHECK(decoder.add(from_hex(hex)));
    }
    CHECK(decoder.complete());
    CHECK(std::ranges::equal(output, as_bytes(frozen_data)));
  }
}

TEST_CASE("a short or damaged or foreign packet is refused and harms nothing") {
  const rlnc::Options options = {.symbols = 4, .symbol_size = 4, .field = 16};
  Packets sound;
  for (const std::string_view hex : frozen[1].packets) sound.push_back(from_hex(hex));
  Bytes output(16);
  rlnc::Recoder relay(options);
  rlnc::Decoder decoder(options);
  relay.reset(frozen_generation);
  decoder.reset(output, frozen_generation);
  REQUIRE(relay.add(sound[1]));
  REQUIRE(decoder.add(sound[1]));
  const auto check_refused = [&](const Bytes& packet, std::string_view words) {
    CHECK_FALSE(relay.add(packet));
    CHECK_FALSE(decoder.add(packet));
    CHECK(decoder.refusal().find(words) != std::string_view::npos);
    CHECK(relay.refusal() == decoder.refusal());
  };

  for (const Bytes& packet : sound) {
    for (std::size_t bit = 0; bit < 8 * packet.size(); ++bit) {
      Bytes damaged = packet;
      damaged[bit / 8] ^= static_cast<std::uint8_t>(1 << bit % 8);
      check_refused(damaged, bit < 16 ? "no packet" : bit < 24 ? "version" : "damaged");
      CHECK_FALSE(rlnc::inspect(damaged));
    }
    for (std::size_t size = 0; size < packet.size(); ++size)
      check_refused({&packet[0], &packet[size]}, "short");
  }
  check_refused(resealed_with(sound[0], 2, 2), "version");
  check_refused(resealed_with(sound[0], 3, 3), "rules");    // The kind.
  check_refused(resealed_with(sound[0], 3, 2), "rules");    // No room for the list.
  check_refused(resealed_with(sound[0], 4, 0), "rules");    // The field.
  check_refused(resealed_with(sound[0], 6, 0), "rules");    // No symbols.
  check_refused(resealed_with(sound[0], 7, 16), "rules");   // Too many.
  check_refused(resealed_with(sound[0], 12, 17), "rules");  // More data than they hold.
  check_refused(resealed_with(sound[0], 20, 3), "rules");   // A symbol past the data.
  check_refused(resealed_with(sound[2], 30, 1), "rules");   // A coefficient for it.
  check_refused(resealed_with(sound[2], 20, 1), "rules");   // A number beside a list.
  check_refused(resealed_with(sound[0], 4, 8), "other options");
  check_refused(resealed_with(sound[0], 6, 5), "other options");
  check_refused(resealed_with(sound[2], 3, 1), "other options");  // A longer symbol.
  check_refused(resealed_with(sound[0], 8, 5), "another generation");
  check_refused(resealed_with(sound[0], 12, 12), "other data");
  rlnc::Encoder restarted(options);
  restarted.reset(as_bytes("other bytes"), frozen_generation);
  check_refused(take(restarted, 1)[0], "other data");

  CHECK((output == Bytes(16)));
  CHECK(relay.add(sound[0]));
  CHECK(relay.add(sound[2]));
  for (const Bytes& packet : take(relay, 4)) decoder.add(packet);
  CHECK(std::ranges::equal(ByteView(output).first(decoder.size()), as_bytes(frozen_data)));

  decoder.reset(std::span(output).first(10), frozen_generation);
  CHECK_FALSE(decoder.add(sound[0]));
  CHECK(decoder.refusal() == "the packet's data is longer than the output");
}

}  // namespace
}  // namespace regrow::test
