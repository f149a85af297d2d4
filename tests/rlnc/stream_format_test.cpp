#include <algorithm>

#include "plain_stream.hpp"

namespace regrow::test {
namespace {

TEST_CASE("the plain stream sender draws the numbers of RFC 8682") {
  const auto draws = plain_draws(1, 50);
  CHECK(draws[0] == 2545341989);
  CHECK(draws[1] == 981918433);
  CHECK(draws[2] == 3715302833);
  CHECK(draws[49] == 2292524454);
  CHECK((plain_coefficients(1, 7, 8, 7) == Bytes{225, 176, 246, 139, 0, 0, 187}));
}

TEST_CASE("a stream encoder's packets equal those of a plain sender") {
  Random random(1);
  for (unsigned trial = 0; trial < 48; ++trial) {
    const rlnc::StreamOptions options = {
        .symbol_size = trial % 8 == 7 ? 1280 + trial : 1 + random.below<std::size_t>(trial < 8 ? 3 : 70),
        .window = 1 + random.below<std::size_t>(trial % 8 == 3 ? 300 : 40),
        .first_symbol = trial % 2 == 0 ? 0 : UINT32_MAX - trial,
        .field = trial % 5 == 4 ? 1U : 8U,
        .density = trial < 32 ? trial % 16 : 15};
    INFO("trial ", trial);
    rlnc::StreamEncoder encoder(options);
    PlainSender plain(options);
    std::size_t acknowledged = 0;
    for (unsigned turn = 0; turn < (options.symbol_size > 100 ? 20 : 70); ++turn) {
      REQUIRE(encoder.next_symbol() == static_cast<std::uint32_t>(options.first_symbol + plain.symbols()));
      const Bytes datagram = random_bytes(random.below(4 * options.symbol_size), random.next());
      const auto flow = random.below<std::uint8_t>(3);
      REQUIRE((source_of(encoder, datagram, flow) == plain.source(datagram, flow).bytes));
      if (random.below(20) == 0) {
        acknowledged += random.below(plain.symbols() - acknowledged);
        encoder.acknowledge(static_cast<std::uint32_t>(options.first_symbol + acknowledged));
      }
      if (random.below(4) != 0) continue;
      const std::size_t count = turn == 9 ? 19 : 1 + random.below(2);
      const std::size_t window = std::min(options.window, plain.symbols() - acknowledged);
      REQUIRE((repair_of(encoder, options.symbol_size, count) ==
               plain.repair(window, options.density, count).bytes));
    }
  }
}

// Its repair symbols equal those of irtf-nwcrg/swif-codec, and its keys wrap.
const auto frozen_stream = [] { return listed_packets("rlnc-rfc8681.txt"); };
constexpr rlnc::StreamOptions frozen_options = {.symbol_size = 16, .window = 8};

TEST_CASE("the frozen RFC 8681 stream is written") {
  rlnc::StreamEncoder encoder(frozen_options);
  const auto packets = frozen_stream();
  REQUIRE(packets.size() == 18);
  for (const auto& [kind, packet] : packets) {
    if (kind == "repair") {
      CHECK((repair_of(encoder, 16) == packet));
      continue;
    }
    CHECK((source_of(encoder, ByteView(packet).first(packet.size() - 4)) == packet));
    if (encoder.next_symbol() == 1) repair_of(encoder, 16, 0xfffd);
  }
}

TEST_CASE("the frozen RFC 8681 stream decodes with sources missing") {
  const auto packets = frozen_stream();
  std::map<std::uint32_t, Bytes> sent;
  for (const auto& [kind, packet] : packets) {
    if (kind == "source") sent[packet.back()] = Bytes(packet.begin(), packet.end() - 4);
  }
  REQUIRE(sent.size() == 12);
  // Lines of the file: the first datagram, an empty one, and some of two symbols.
  for (const std::set<std::size_t>& missing :
       {std::set<std::size_t>{0}, {0, 1}, {3}, {9}, {0, 4, 7, 10, 13, 15}, {1, 9, 15}}) {
    for (const bool backwards : {false, true}) {
      rlnc::StreamDecoder decoder(frozen_options);
      std::map<std::uint32_t, Bytes> given;
      for (std::size_t turn = 0; turn < packets.size(); ++turn) {
        const std::size_t line = backwards ? packets.size() - 1 - turn : turn;
        if (missing.contains(line)) continue;
        const Bytes& packet = packets[line].second;
        for (const rlnc::Datagram& datagram :
             packets[line].first == "source" ? decoder.source(packet) : decoder.repair(packet)) {
          CHECK(
              given.emplace(datagram.first_symbol, Bytes(datagram.data.begin(), datagram.data.end())).second);
        }
      }
      INFO("line ", *missing.begin(), " and ", missing.size() - 1, " more");
      CHECK((given == sent));
    }
  }
}

TEST_CASE("an acknowledgement shrinks a stream's window and a wrong one does nothing") {
  const rlnc::StreamOptions options = {.symbol_size = 8, .window = 10, .first_symbol = UINT32_MAX - 1};
  rlnc::StreamEncoder encoder(options);
  rlnc::StreamDecoder decoder(options);
  CHECK(repair_of(encoder, 8).empty());
  CHECK_FALSE(encoder.acknowledge(decoder.acknowledgement()));
  const auto send = [&](bool arrives) {
    const Bytes packet = source_of(encoder, as_bytes("abc"));
    if (arrives) decoder.source(packet);
  };
  for (const bool arrives : {false, true, true, false, true}) send(arrives);
  CHECK(decoder.acknowledgement() == options.first_symbol);
  decoder.repair(repair_of(encoder, 8));
  CHECK(decoder.repair(repair_of(encoder, 8)).size() == 2);
  for (const bool arrives : {true, false, true}) send(arrives);

  REQUIRE(decoder.acknowledgement() == 4);
  CHECK(encoder.acknowledge(4));
  for (const std::uint32_t wrong : {4U, 3U, 7U, 1U << 31, UINT32_MAX})
    CHECK_FALSE(encoder.acknowledge(wrong));
  const Bytes repair = repair_of(encoder, 8);
  CHECK((repair[3] == 2 && repair[7] == 4));
  CHECK(decoder.repair(repair).size() == 1);
  CHECK(encoder.acknowledge(decoder.acknowledgement()));
  CHECK(repair_of(encoder, 8).empty());
}

TEST_CASE("a source packet may be written over its datagram") {
  rlnc::StreamEncoder encoder(frozen_options);
  Bytes buffer = from_hex("0a0b0c99999999");
  CHECK(encoder.source(ByteView(buffer).first(3), buffer) == 7);
  CHECK((buffer == from_hex("0a0b0c00000000")));
}

TEST_CASE("bad options and buffers of a stream are refused") {
  const auto check_options = [](std::string_view words, const rlnc::StreamOptions& options) {
    check_error(ErrorKind::invalid, words, [&] { rlnc::StreamEncoder{options}; });
    check_error(ErrorKind::invalid, words, [&] { rlnc::StreamDecoder{options}; });
  };
  check_options("symbol_size is 0", {.window = 4});
  check_options("to 65535", {.symbol_size = 65536, .window = 4});
  check_options("window is 0", {.symbol_size = 4});
  check_options("to 4095", {.symbol_size = 4, .window = 4096});
  check_options("max_datagram", {.symbol_size = 4, .window = 4, .max_datagram = 65536});
  check_options("field is 16", {.symbol_size = 4, .window = 4, .field = 16});
  check_options("density is 16", {.symbol_size = 4, .window = 4, .density = 16});
  check_options("history is 3", {.symbol_size = 4, .window = 4, .history = 3});

  rlnc::StreamEncoder encoder(frozen_options);
  Bytes room(23);
  check_error(ErrorKind::invalid, "limit is 65535", [&] { source_of(encoder, Bytes(65536)); });
  check_error(ErrorKind::invalid, "needs 24", [&] { encoder.source(Bytes(20), room); });
  check_error(ErrorKind::invalid, "needs 24", [&] { encoder.repair(room); });
  check_error(ErrorKind::invalid, "symbols is 0", [&] { encoder.repair(room, 0); });
  CHECK(encoder.next_symbol() == 0);
}

}  // namespace
}  // namespace regrow::test
