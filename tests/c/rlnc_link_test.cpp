#include <algorithm>

#include "c/support.hpp"

namespace regrow::test {
namespace {

TEST_CASE("C recovers a datagram of a stream and tells which are lost") {
  regrow_rlnc_stream_options options{};
  options.symbol_size = 16;
  options.window = 2;
  options.first_symbol = 100;
  regrow_rlnc_stream_encoder* encoder = nullptr;
  regrow_rlnc_stream_decoder* decoder = nullptr;
  REQUIRE(regrow_rlnc_stream_encoder_create(&options, &encoder) == REGROW_OK);
  REQUIRE(regrow_rlnc_stream_decoder_create(&options, &decoder) == REGROW_OK);

  const Bytes data = random_bytes(10, 1);
  std::uint8_t packet[24];
  std::size_t size = 0;
  regrow_rlnc_datagram datagram;
  for (const bool arrives : {false, true, false}) {
    REQUIRE(regrow_rlnc_stream_encoder_source(encoder, data.data(), 10, 3, packet, 24, &size) == REGROW_OK);
    if (!arrives) continue;
    REQUIRE(regrow_rlnc_stream_decoder_source(decoder, packet, size, 3) == REGROW_OK);
    REQUIRE(regrow_rlnc_stream_decoder_next_datagram(decoder, &datagram) == 1);
    CHECK((datagram.first_symbol == 101 && datagram.recovered == 0));
    check_status(regrow_rlnc_stream_decoder_source(decoder, packet, size, 3), REGROW_INVALID, "repeats");
  }
  REQUIRE(regrow_rlnc_stream_encoder_repair(encoder, 1, packet, 24, &size) == REGROW_OK);
  REQUIRE(regrow_rlnc_stream_decoder_repair(decoder, packet, size) == REGROW_OK);
  REQUIRE(regrow_rlnc_stream_decoder_next_datagram(decoder, &datagram) == 1);
  CHECK((datagram.first_symbol == 102 && datagram.symbols == 1 && datagram.flow == 3 &&
         datagram.recovered == 1));
  CHECK(std::ranges::equal(ByteView(datagram.data, datagram.size), data));
  CHECK(regrow_rlnc_stream_decoder_next_datagram(decoder, &datagram) == 0);

  CHECK(regrow_rlnc_stream_decoder_acknowledgement(decoder) == 100);
  REQUIRE(regrow_rlnc_stream_decoder_flush(decoder) == REGROW_OK);
  regrow_rlnc_gap gap;
  REQUIRE(regrow_rlnc_stream_decoder_next_gap(decoder, &gap) == 1);
  CHECK((gap.first_symbol == 100 && gap.symbols == 1 &&
         regrow_rlnc_stream_decoder_next_gap(decoder, &gap) == 0));
  CHECK(regrow_rlnc_stream_encoder_next_symbol(encoder) == 103);
  CHECK(regrow_rlnc_stream_encoder_acknowledge(encoder,
                                               regrow_rlnc_stream_decoder_acknowledgement(decoder)) == 1);
  CHECK((regrow_rlnc_stream_encoder_repair(encoder, 1, packet, 24, &size) == REGROW_OK && size == 0));
  CHECK(regrow_rlnc_stream_decoder_reset(decoder) == REGROW_OK);
  CHECK(regrow_rlnc_stream_decoder_acknowledgement(decoder) == 100);
  CHECK(regrow_rlnc_stream_decoder_restarts(decoder) == 0);

  check_status(regrow_rlnc_stream_encoder_repair(encoder, 2, packet, 24, &size), REGROW_INVALID, "needs 40");
  check_status(regrow_rlnc_stream_decoder_repair(nullptr, packet, 24), REGROW_INVALID, "decoder is null");
  regrow_rlnc_stream_encoder_destroy(encoder);
  regrow_rlnc_stream_decoder_destroy(decoder);
  options.sixteenths = 17;
  check_status(regrow_rlnc_stream_encoder_create(&options, &encoder), REGROW_INVALID, "sixteenths");
  CHECK(encoder == nullptr);
}

TEST_CASE("C carries an object into the caller's storage") {
  const Bytes data = random_bytes(5000, 2);
  Bytes file;
  regrow_rlnc_object_options options{};
  options.context = &file;
  options.storage = [](void* context, std::size_t) { return static_cast<Bytes*>(context)->data(); };
  regrow_rlnc_object_encoder* encoder = nullptr;
  regrow_rlnc_object_decoder* decoder = nullptr;
  REQUIRE(regrow_rlnc_object_encoder_create(data.data(), data.size(), 0, &encoder) == REGROW_OK);
  REQUIRE(regrow_rlnc_object_decoder_create(&options, &decoder) == REGROW_OK);
  REQUIRE(regrow_rlnc_object_encoder_seek(encoder, 2) == REGROW_OK);

  regrow_rlnc_object_info info;
  const std::uint8_t* restored = nullptr;
  std::size_t size = 0;
  check_status(regrow_rlnc_object_decoder_info(decoder, &info), REGROW_UNRECOVERABLE, "no packet");
  check_status(regrow_rlnc_object_decoder_data(decoder, &restored, &size), REGROW_UNRECOVERABLE, "no packet");
  Bytes packet(regrow_rlnc_object_encoder_packet_size(encoder));
  int is_new = 0;
  const auto add = [&] {
    return regrow_rlnc_object_decoder_add(decoder, packet.data(), packet.size(), &is_new);
  };
  for (unsigned i = 0; i < 4; ++i) {
    REQUIRE(regrow_rlnc_object_encoder_write(encoder, packet.data(), packet.size(), nullptr) == REGROW_OK);
    if (i == 0) check_status(add(), REGROW_NO_MEMORY, "memory");
    file.resize(data.size());
    CHECK((add() == REGROW_OK && is_new == 1));
  }
  check_status(add(), REGROW_INVALID, "repeats");
  CHECK((regrow_rlnc_object_decoder_complete(decoder) == 1 && regrow_rlnc_object_decoder_rank(decoder) == 4));
  REQUIRE(regrow_rlnc_object_decoder_data(decoder, &restored, &size) == REGROW_OK);
  CHECK((restored == file.data() && size == data.size() && file == data));
  CHECK(regrow_rlnc_object_encoder_position(encoder) == 6);

  REQUIRE(regrow_rlnc_inspect_object(packet.data(), packet.size(), &info) == REGROW_OK);
  CHECK((info.size == 5000 && info.symbol_size == 1280 && info.symbols == 4));
  const std::uint64_t hash = info.hash;
  CHECK((regrow_rlnc_object_encoder_info(encoder, &info) == REGROW_OK && info.hash == hash));
  CHECK((regrow_rlnc_object_decoder_info(decoder, &info) == REGROW_OK && info.hash == hash));
  check_status(regrow_rlnc_inspect_object(packet.data(), 100, &info), REGROW_INVALID, "undamaged");
  CHECK((regrow_rlnc_object_decoder_reset(decoder) == REGROW_OK &&
         regrow_rlnc_object_decoder_rank(decoder) == 0));
  regrow_rlnc_object_encoder_destroy(encoder);
  regrow_rlnc_object_decoder_destroy(decoder);
}

}  // namespace
}  // namespace regrow::test
