// A sender that starts a generation again with other data.
#include "packets.hpp"

namespace regrow::test {
namespace {

constexpr rlnc::Options sixteen = {.symbols = 16, .symbol_size = 8};

std::vector<Bytes> packets_of_generation(const Bytes& data, std::size_t count) {
  rlnc::Encoder encoder(sixteen);
  encoder.reset(data, 0);
  return take(encoder, count);
}

TEST_CASE("a decoder and a relay follow a sender that restarts a generation with other data") {
  for (const std::size_t heard : {1, 5, 15}) {
    for (const bool relayed : {false, true}) {
      INFO(heard, " packets heard, relayed: ", relayed);
      const Bytes data = random_bytes(100, 2);
      Bytes output(128);
      rlnc::Recoder relay(sixteen);
      rlnc::Decoder decoder(sixteen);
      decoder.reset(output, 0);
      for (const Bytes& packet : packets_of_generation(random_bytes(128, 1), heard)) {
        REQUIRE(relay.add(packet));
        REQUIRE(decoder.add(packet));
      }
      const auto packets = packets_of_generation(data, 3 * heard + 20);
      for (std::size_t i = 0; i < packets.size(); ++i) {
        const bool is_new = relay.add(packets[i]);
        if (i <= heard + 1) CHECK(is_new == (i == heard + 1));
        if (i == heard + 1) CHECK(relay.rank() == 1);
        decoder.add(relayed ? take(relay, 1).at(0) : packets[i]);
        if (i == heard + 1 && !relayed) CHECK((decoder.rank() == 1 && !decoder.ready(0)));
      }
      CHECK(decoder.complete());
      CHECK(std::ranges::equal(ByteView(output).first(decoder.size()), data));
    }
  }
}

TEST_CASE("of two senders of one generation that both keep talking one is decoded") {
  const Bytes data[] = {random_bytes(128, 3), random_bytes(128, 4)};
  const std::vector<Bytes> packets[] = {packets_of_generation(data[0], 200),
                                        packets_of_generation(data[1], 200)};
  Random random(1);
  for (std::size_t burst = 0; burst < 12; ++burst) {
    Bytes output(128);
    rlnc::Decoder decoder(sixteen);
    decoder.reset(output, 0);
    for (std::size_t i = 0; i < 200; ++i)
      decoder.add(packets[burst == 0 ? random.below(2) : i / burst % 2][i]);
    CHECK(decoder.complete());
    CHECK((output == data[0] || output == data[1]));
  }
}

TEST_CASE("a stray packet that is repeated takes over nothing and a complete generation stays") {
  const Bytes data = random_bytes(128, 5);
  const auto good = packets_of_generation(data, 16);
  const auto other = packets_of_generation(random_bytes(128, 6), 40);
  Bytes output(128);
  rlnc::Decoder decoder(sixteen);
  rlnc::Recoder relay(sixteen);
  decoder.reset(output, 0);
  for (const Bytes& packet : good) {
    CHECK(decoder.add(packet));
    CHECK(relay.add(packet));
    for (unsigned copy = 0; copy < 30; ++copy) decoder.add(other[0]);
  }
  for (const Bytes& packet : other) {
    CHECK_FALSE(decoder.add(packet));
    relay.add(packet);
  }
  CHECK(decoder.complete());
  CHECK((output == data));
  CHECK_FALSE(decoder.add(take(relay, 1).at(0)));
  check_refusal(decoder, "other data");
}

}  // namespace
}  // namespace regrow::test
