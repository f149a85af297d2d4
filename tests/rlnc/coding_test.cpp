#include <algorithm>

#include "plain_decoder.hpp"
#include "support/helpers.hpp"

namespace regrow::test {
namespace {

constexpr std::uint8_t untouched = 0xA5;

// Packets of every kind: from the source, and from a relay at each stage of its knowledge.
Packets packets_of_all_kinds(rlnc::Encoder& encoder, rlnc::Recoder& relay, std::size_t symbols,
                             Random& random) {
  Packets packets;
  for (const Bytes& packet : take(encoder, 2 * symbols + 4)) {
    if (random.below(3) != 0) relay.add(packet);
    if (random.below(2) != 0) packets.push_back(packet);
    for (const Bytes& recoded : take(relay, random.below(3))) {
      if (random.below(2) != 0) packets.push_back(recoded);
    }
  }
  if (random.below(2) != 0) random.shuffle(packets);
  for (const Bytes& packet : take(encoder, symbols + 4)) packets.push_back(packet);
  return packets;
}

// What the output must hold, given the symbols that the reference can determine.
Bytes expected_output(const PlainDecoder& plain, const rlnc::Options& options, std::size_t size,
                      std::size_t room) {
  Bytes output(room, untouched);
  for (std::size_t start = 0; start < size; start += options.symbol_size) {
    const Bytes symbol = plain.symbol(start / options.symbol_size);
    std::copy_n(symbol.begin(), std::min(symbol.size(), size - start), &output[start]);
  }
  return output;
}

TEST_CASE("after every packet: the decoder equals the plain reference") {
  Random random(1);
  for (unsigned trial = 0; trial < 36; ++trial) {
    const unsigned width = widths[trial % 3];
    const rlnc::Options options = {
        .symbols = 1 + random.below<std::size_t>(trial < 3 ? 80 : 14),
        .symbol_size = width / 8 * (1 + random.below<std::size_t>(trial < 30 ? 9 : 150)),
        .field = width,
        .systematic = trial % 4 != 3,
        .seed = trial};
    rlnc::Encoder encoder(options);
    rlnc::Recoder relay(options);
    rlnc::Decoder decoder(options);
    const std::size_t capacity = options.symbols * options.symbol_size;
    for (const std::size_t size : {capacity, random.below(capacity), std::size_t{0}}) {
      INFO("trial ", trial, ", ", size, " bytes");
      const auto generation = static_cast<std::uint32_t>(random.next());
      const Bytes data = random_bytes(size, generation);
      Bytes output(size + trial % 2 * 7, untouched);
      encoder.reset(data, generation);
      relay.reset(generation);
      decoder.reset(output, generation);
      REQUIRE_FALSE(decoder.complete());

      PlainDecoder plain;
      std::size_t rank = 0;
      const std::size_t used =
          std::max<std::size_t>(1, (size + options.symbol_size - 1) / options.symbol_size);
      for (const Bytes& packet : packets_of_all_kinds(encoder, relay, options.symbols, random)) {
        const bool is_new = rank < used && plain.add(packet);
        rank += is_new ? 1 : 0;
        REQUIRE(decoder.add(packet) == is_new);
        REQUIRE(decoder.refusal().empty());
        REQUIRE(decoder.rank() == rank);
        REQUIRE(decoder.complete() == (rank == used));
        if (!is_new) continue;
        for (std::size_t i = 0; i <= options.symbols; ++i)
          REQUIRE(decoder.ready(i) == !plain.symbol(i).empty());
        REQUIRE((output == expected_output(plain, options, size, output.size())));
      }
      CHECK(decoder.complete());
      CHECK(decoder.size() == size);
      CHECK(std::equal(data.begin(), data.end(), output.begin()));
    }
  }
}

TEST_CASE("systematic packets are ready as they arrive even through a relay") {
  const rlnc::Options options = {.symbols = 8, .symbol_size = 10};
  const Bytes data = random_bytes(80, 2);
  Bytes output(80);
  rlnc::Encoder encoder(options);
  rlnc::Recoder relay(options);
  rlnc::Decoder decoder(options);
  encoder.reset(data, 0);
  decoder.reset(output, 0);
  CHECK(take(relay, 1).empty());
  const Packets packets = take(encoder, 8);
  for (const std::size_t symbol : {5, 0, 7}) {
    REQUIRE(relay.add(packets[symbol]));
    CHECK_FALSE(decoder.ready(symbol));
    REQUIRE(decoder.add(take(relay, 1).at(0)));
    CHECK(decoder.ready(symbol));
    CHECK(std::ranges::equal(ByteView(output).subspan(10 * symbol, 10),
                             ByteView(data).subspan(10 * symbol, 10)));
  }
  CHECK(relay.rank() == 3);
  CHECK_FALSE(relay.add(packets[5]));
}

TEST_CASE("packets do not depend on how they are batched and no byte past them is written") {
  for (const unsigned width : widths) {
    const rlnc::Options options = {.symbols = 70, .symbol_size = 1400, .field = width};
    const Bytes data = random_bytes(70 * 1400 - 1, 3);
    rlnc::Encoder encoder(options);
    encoder.reset(data, 9);
    const Packets together = take(encoder, 210);
    encoder.reset(data, 9);
    for (const Bytes& packet : together) {
      Bytes buffer(2 * packet.size() - 1, untouched);
      Bytes expected = buffer;
      std::ranges::copy(packet, expected.begin());
      REQUIRE(encoder.write(std::span(buffer).first(packet.size() - 1)) == 0);
      REQUIRE(encoder.write(buffer) == 1);
      REQUIRE((buffer == expected));
    }
  }
}

TEST_CASE("wide generations decode") {
  for (const rlnc::Options& options : {rlnc::Options{.symbols = rlnc::max_symbols, .symbol_size = 12},
                                       {.symbols = rlnc::max_symbols, .symbol_size = 12, .field = 32},
                                       {.symbols = 300, .symbol_size = 700, .field = 16, .systematic = false},
                                       {.symbols = 20, .symbol_size = 70'001, .systematic = false}}) {
    const Bytes data = random_bytes(options.symbols * options.symbol_size, 4);
    Bytes output(data.size());
    rlnc::Encoder encoder(options);
    rlnc::Decoder decoder(options);
    encoder.reset(data, 1);
    decoder.reset(output, 1);
    const Packets packets = take(encoder, options.symbols + 12);
    for (std::size_t i = 0; i < packets.size(); ++i) {
      if (i % 500 != 3) decoder.add(packets[i]);
    }
    CHECK(decoder.complete());
    CHECK((output == data));
  }
}

TEST_CASE("senders and relays with different seeds add up") {
  const Bytes data = random_bytes(160, 5);
  rlnc::Options options = {.symbols = 40, .symbol_size = 4, .field = 32, .systematic = false};
  rlnc::Encoder common(options);
  common.reset(data, 0);
  const Packets heard = take(common, 40);
  Bytes output(data.size());
  rlnc::Decoder decoder(options);
  decoder.reset(output, 0);
  for (options.seed = 1; options.seed <= 2; ++options.seed) {
    rlnc::Encoder encoder(options);
    rlnc::Recoder relay(options);
    encoder.reset(data, 0);
    for (const Bytes& packet : heard) relay.add(packet);
    for (const Bytes& packet : take(encoder, 10)) CHECK(decoder.add(packet));
    for (const Bytes& packet : take(relay, 10)) CHECK(decoder.add(packet));
  }
  CHECK((output == data));
}

TEST_CASE("data that changes under its encoder never completes and the decoder starts again") {
  Random random(7);
  for (unsigned trial = 0; trial < 24; ++trial) {
    const rlnc::Options options = {
        .symbols = 8, .symbol_size = 40, .field = widths[trial % 3], .systematic = trial % 2 == 0};
    Bytes data = random_bytes(300, trial);
    Bytes output(data.size());
    rlnc::Encoder encoder(options);
    rlnc::Recoder relay(options);
    rlnc::Decoder decoder(options);
    encoder.reset(data, 0);
    decoder.reset(output, 0);
    data[random.below(280)] ^= 1;  // The encoder has a copy of the last symbol, which is short.
    unsigned restarts = 0;
    for (const Bytes& packet : take(encoder, 30)) {
      relay.add(packet);
      const bool is_new = decoder.add(trial % 4 < 2 ? packet : take(relay, 1).at(0));
      REQUIRE_FALSE(decoder.complete());
      if (decoder.refusal().empty()) continue;
      ++restarts;
      CHECK(decoder.refusal().find("hash") != std::string_view::npos);
      CHECK((!is_new && decoder.rank() == 0 && !decoder.ready(0)));
    }
    CHECK(restarts > 0);

    // Right after a restart, the decoder takes packets of whatever data the sender now has.
    for (unsigned turn = 0; turn < 20 && decoder.rank() != 0; ++turn) decoder.add(take(encoder, 1).at(0));
    encoder.reset(data, 0);
    for (const Bytes& packet : take(encoder, 12)) decoder.add(packet);
    CHECK(decoder.complete());
    CHECK((output == data));
  }
}

TEST_CASE("an encoder that takes turns between generations goes on where it left each") {
  for (const bool systematic : {true, false}) {
    const rlnc::Options options = {.symbols = 16, .symbol_size = 8, .systematic = systematic, .seed = 3};
    const Bytes data[] = {random_bytes(128, 8), random_bytes(99, 9)};
    rlnc::Encoder encoder(options);
    Packets sent[2];
    std::uint64_t left_at[2] = {};
    for (std::uint32_t turn = 0; turn < 8; ++turn) {
      const std::uint32_t generation = turn % 2;
      encoder.reset(data[generation], generation);
      encoder.seek(left_at[generation]);
      for (const Bytes& packet : take(encoder, 8)) sent[generation].push_back(packet);
      left_at[generation] = encoder.position();
    }
    for (const std::uint32_t generation : {0, 1}) {
      encoder.reset(data[generation], generation);
      CHECK((sent[generation] == take(encoder, 32)));
    }
  }
}

// Source packets for each symbol, over two hops that each lose a fifth.
double cost_of_two_hops(bool recodes, bool systematic) {
  constexpr std::uint32_t generations = 100;
  const rlnc::Options options = {.symbols = 64, .symbol_size = 16, .systematic = systematic};
  rlnc::Encoder encoder(options);
  rlnc::Recoder relay(options);
  rlnc::Decoder decoder(options);
  Random random(6);
  const auto arrives = [&] { return random.below(5) != 0; };
  Bytes first(encoder.packet_size());
  Bytes second(relay.packet_size());
  double sent = 0;
  for (std::uint32_t generation = 0; generation < generations; ++generation) {
    const Bytes data = random_bytes(64 * 16, generation);
    Bytes output(data.size());
    encoder.reset(data, generation);
    relay.reset(generation);
    decoder.reset(output, generation);
    for (unsigned turn = 0; turn < 1000 && !decoder.complete(); ++turn, ++sent) {
      encoder.write(first);
      if (recodes) {
        if (arrives()) relay.add(first);
        if (relay.write(second) == 1 && arrives()) decoder.add(second);
      } else if (arrives()) {
        if (arrives()) decoder.add(first);
      }
    }
    REQUIRE((output == data));
  }
  return sent / generations / 64;
}

TEST_CASE("a relay that recodes needs fewer packets from the source than one that forwards") {
  for (const bool systematic : {true, false}) {
    const double recoding = cost_of_two_hops(true, systematic);
    const double forwarding = cost_of_two_hops(false, systematic);
    INFO("recoding ", recoding, ", forwarding ", forwarding);
    CHECK(recoding <= 1.4);
    CHECK(forwarding == doctest::Approx(1 / 0.64).epsilon(0.02));
  }
}

TEST_CASE("bad options and calls out of order are refused") {
  const auto check_options = [](std::string_view words, const rlnc::Options& options) {
    check_error(ErrorKind::invalid, words, [&] { rlnc::Encoder{options}; });
    check_error(ErrorKind::invalid, words, [&] { rlnc::Recoder{options}; });
    check_error(ErrorKind::invalid, words, [&] { rlnc::Decoder{options}; });
  };
  check_options("symbols is 0", {.symbols = 0, .symbol_size = 4});
  check_options("from 1 to 4096", {.symbols = 4097, .symbol_size = 4});
  check_options("symbol_size is 0", {.symbols = 4, .symbol_size = 0});
  check_options("multiple of 4", {.symbols = 4, .symbol_size = 6, .field = 32});
  check_options("8, 16 or 32", {.symbols = 4, .symbol_size = 4, .field = 1});
  check_options("1 GiB", {.symbols = 2, .symbol_size = SIZE_MAX / 2 + 1});

  const rlnc::Options options = {.symbols = 2, .symbol_size = 4};
  Bytes bytes(100);
  check_error(ErrorKind::invalid, "reset()", [&] { rlnc::Encoder(options).write(bytes); });
  check_error(ErrorKind::invalid, "reset()", [&] { rlnc::Decoder(options).add(bytes); });
  check_error(ErrorKind::invalid, "holds 8", [&] { rlnc::Encoder(options).reset(Bytes(9), 0); });
}

}  // namespace
}  // namespace regrow::test
