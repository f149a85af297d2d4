#include <algorithm>
#include <set>

#include "packets.hpp"
#include "rlnc/object/sending_order.hpp"

namespace regrow::test {
namespace {

/// Sends until the object is complete, and returns the packets sent for each symbol.
template <class Arrives>
double cost_of_object(rlnc::ObjectEncoder& encoder, const Bytes& data, const Arrives& arrives) {
  rlnc::ObjectDecoder decoder(data.size());
  Bytes packet(encoder.packet_size());
  const std::uint64_t symbols = encoder.info().symbols();
  std::uint64_t sent = 0;
  for (; !decoder.complete() && sent < 20 * symbols + 100; ++sent) {
    encoder.write(packet);
    if (arrives(sent)) decoder.add(packet);
  }
  REQUIRE(decoder.complete());
  CHECK(decoder.rank() == symbols);
  CHECK(std::ranges::equal(decoder.data(), data));
  return static_cast<double>(sent) / static_cast<double>(symbols);
}

TEST_CASE("any packets that are as many as its symbols restore an object of one block in any order") {
  Random random(1);
  for (const std::size_t symbol_size : {2, 30, 1280, 65536}) {
    const std::size_t most = symbol_size > 2000 ? 3 : 300;
    for (const std::size_t size : {std::size_t{0}, std::size_t{1}, symbol_size, symbol_size + 1,
                                   most * symbol_size, random.below(most * symbol_size)}) {
      INFO(size, " bytes in symbols of ", symbol_size);
      const Bytes data = random_bytes(size, size);
      rlnc::ObjectEncoder encoder(data, symbol_size);
      const std::size_t symbols = encoder.info().symbols();
      auto packets = take(encoder, 2 * symbols + 2);
      random.shuffle(packets);
      rlnc::ObjectDecoder decoder(size);
      for (std::size_t i = 0; i < packets.size(); ++i) {
        REQUIRE(decoder.complete() == (i >= symbols));
        REQUIRE(decoder.add(packets[i]) == (i < symbols));
        REQUIRE(decoder.refusal().empty());
      }
      CHECK((decoder.info() == encoder.info()));
      CHECK(std::ranges::equal(decoder.data(), data));
    }
  }
}

TEST_CASE("a receiver of an object may join anywhere in the endless run") {
  const Bytes data = random_bytes(4 * 8193 + 1, 2);
  rlnc::ObjectEncoder encoder(data, 4);
  for (const std::uint64_t position : {std::uint64_t{0}, std::uint64_t{5000}, std::uint64_t{50'001},
                                       std::uint64_t{127'000}, UINT64_MAX / 3}) {
    encoder.seek(position);
    CHECK(cost_of_object(encoder, data, [](std::uint64_t) { return true; }) < 1.001);
    CHECK(encoder.position() > position + 8193);
  }
}

TEST_CASE("loss that is regular or in bursts falls on all blocks of an object alike") {
  const Bytes data = random_bytes(2 * 40'000, 3);  // Five blocks.
  rlnc::ObjectEncoder encoder(data, 2);
  CHECK(cost_of_object(encoder, data, [](std::uint64_t i) { return i % 5 != 0; }) < 1.27);
  encoder.seek(0);
  CHECK(cost_of_object(encoder, data, [](std::uint64_t i) { return i % 10'000 >= 2000; }) < 1.26);
}

TEST_CASE("the sending order of a huge object has each packet once and keeps parity within its bound") {
  for (const rlnc::ObjectInfo& object : {rlnc::ObjectInfo{.size = 2'500'000'001, .symbol_size = 65536},
                                         {.size = 300'000'000, .symbol_size = 8000}}) {
    const rlnc::SendingOrder order(object);
    CHECK(order.group() * order.batch() * object.symbol_size <= 32 << 20);
    const std::uint64_t sent = object.symbols() + 3 * order.blocks().count * order.batch();
    std::vector<std::vector<bool>> seen(order.blocks().count, std::vector<bool>(1 << 16));
    std::vector<std::size_t> parity(order.blocks().count);
    for (std::uint64_t position = 0; position < sent; ++position) {
      const auto turn = order.turn_at(position);
      const bool is_parity = turn.point >= order.blocks().symbols_of(turn.block);
      REQUIRE((!seen.at(turn.block).at(turn.point) && is_parity == (position >= object.symbols())));
      seen[turn.block][turn.point] = true;
      parity[turn.block] += is_parity ? 1 : 0;
    }
    CHECK(std::ranges::count(parity, 3 * order.batch()) == std::ssize(parity));
  }
}

TEST_CASE("an object decoder follows a sender that restarts with another object") {
  const Bytes old_data = random_bytes(3000, 4);
  const Bytes data = random_bytes(5000, 5);
  rlnc::ObjectEncoder before(old_data, 10);
  rlnc::ObjectEncoder after(data, 20);
  rlnc::ObjectDecoder decoder(5000);
  for (const Bytes& packet : take(before, 100)) decoder.add(packet);
  for (const Bytes& packet : take(after, 164)) {
    CHECK_FALSE(decoder.add(packet));
    check_refusal(decoder, "another object");
  }
  CHECK(decoder.rank() == 100);
  for (const Bytes& packet : take(after, 250)) CHECK(decoder.add(packet));
  for (const Bytes& packet : take(before, 1000)) CHECK_FALSE(decoder.add(packet));
  CHECK(std::ranges::equal(decoder.data(), data));

  decoder.reset();
  for (const Bytes& packet : take(before, 300)) CHECK(decoder.add(packet));
  CHECK(std::ranges::equal(decoder.data(), old_data));
}

TEST_CASE("an object whose packets only repeat is not given up for another") {
  const Bytes data = random_bytes(1000, 4);
  const Bytes tiny = random_bytes(10, 5);
  rlnc::ObjectEncoder encoder(data, 2);
  rlnc::ObjectEncoder other(tiny, 2);
  rlnc::ObjectDecoder decoder(1000);
  for (const Bytes& packet : take(encoder, 400)) decoder.add(packet);
  encoder.seek(0);
  for (const Bytes& packet : take(encoder, 500)) {
    decoder.add(packet);
    for (const Bytes& stray : take(other, 2)) CHECK_FALSE(decoder.add(stray));
  }
  CHECK(std::ranges::equal(decoder.data(), data));
}

TEST_CASE("an object that changes under its encoder never completes and the decoder starts again") {
  Bytes data = random_bytes(1000, 6);
  rlnc::ObjectEncoder encoder(data, 10);
  rlnc::ObjectDecoder decoder(1000);
  data[77] ^= 1;
  for (const Bytes& packet : take(encoder, 100)) decoder.add(packet);
  check_refusal(decoder, "hash");
  CHECK((!decoder.complete() && decoder.rank() == 0));
  data[77] ^= 1;
  for (const Bytes& packet : take(encoder, 100)) CHECK(decoder.add(packet));
  CHECK(std::ranges::equal(decoder.data(), data));
}

TEST_CASE("an object is decoded into the caller's storage and no byte past it is written") {
  const Bytes data = random_bytes(995, 7);
  rlnc::ObjectEncoder encoder(data, 10);
  encoder.seek(50);
  const auto packets = take(encoder, 100);
  Bytes file(900, 0xa5);
  rlnc::ObjectDecoder decoder(1000, [&](std::size_t) { return std::span(file); });
  check_error(ErrorKind::invalid, "gave 900 bytes", [&] { decoder.add(packets[0]); });
  file.assign(1010, 0xa5);
  for (const Bytes& packet : packets) CHECK(decoder.add(packet));
  CHECK(decoder.data().data() == file.data());
  Bytes expected = data;
  expected.resize(1010, 0xa5);
  CHECK((file == expected));
}

TEST_CASE("100 MB at a loss of a tenth takes at most 1.125 packets a symbol" * doctest::test_suite("long")) {
  const Bytes data = random_bytes(100'000'000, 8);
  rlnc::ObjectEncoder encoder(data);
  Random random(9);
  for (const std::uint64_t joined_at : {0, 60'000, 1'000'000}) {
    encoder.seek(joined_at);
    const double cost = cost_of_object(encoder, data, [&](std::uint64_t) { return random.below(10) != 0; });
    MESSAGE("joined at packet ", joined_at, ": ", cost, " packets a symbol");
    CHECK(cost <= 1.125);
  }
}

}  // namespace
}  // namespace regrow::test
