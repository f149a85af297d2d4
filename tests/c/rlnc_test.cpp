#include <memory>

#include "c/support.hpp"

namespace regrow::test {
namespace {

template <class Coder>
std::unique_ptr<Coder, void (*)(Coder*)> made(regrow_status (*create)(const regrow_rlnc_options*, Coder**),
                                              void (*destroy)(Coder*), const regrow_rlnc_options& options) {
  Coder* coder = nullptr;
  REQUIRE(create(&options, &coder) == REGROW_OK);
  return {coder, destroy};
}

TEST_CASE("C carries a generation through a relay and refuses a damaged packet") {
  regrow_rlnc_options options{};
  options.symbols = 8;
  options.symbol_size = 100;
  options.mixtures_only = 1;
  const auto encoder = made(regrow_rlnc_encoder_create, regrow_rlnc_encoder_destroy, options);
  const auto relay = made(regrow_rlnc_recoder_create, regrow_rlnc_recoder_destroy, options);
  const auto decoder = made(regrow_rlnc_decoder_create, regrow_rlnc_decoder_destroy, options);
  const Bytes data = random_bytes(750, 6);
  Bytes output(data.size());
  REQUIRE(regrow_rlnc_encoder_reset(encoder.get(), data.data(), data.size(), 7) == REGROW_OK);
  REQUIRE(regrow_rlnc_recoder_reset(relay.get(), 7) == REGROW_OK);
  REQUIRE(regrow_rlnc_decoder_reset(decoder.get(), output.data(), output.size(), 7) == REGROW_OK);

  Bytes first(regrow_rlnc_encoder_packet_size(encoder.get()));
  Bytes second(regrow_rlnc_recoder_packet_size(relay.get()));
  int is_new = 0;
  std::size_t news = 0;
  for (int sent = 0; sent < 20 && regrow_rlnc_decoder_complete(decoder.get()) == 0; ++sent) {
    std::size_t packets = 0;
    REQUIRE(regrow_rlnc_encoder_write(encoder.get(), first.data(), first.size(), &packets) == REGROW_OK);
    REQUIRE(packets == 1);
    REQUIRE(regrow_rlnc_recoder_add(relay.get(), first.data(), first.size(), nullptr) == REGROW_OK);
    REQUIRE(regrow_rlnc_recoder_write(relay.get(), second.data(), second.size(), nullptr) == REGROW_OK);
    REQUIRE(regrow_rlnc_decoder_add(decoder.get(), second.data(), second.size(), &is_new) == REGROW_OK);
    news += is_new;
    if (sent == 0) CHECK(regrow_rlnc_decoder_ready(decoder.get(), 0) == 0);
  }
  CHECK(output == data);
  CHECK((news == 8 && regrow_rlnc_decoder_rank(decoder.get()) == 8 &&
         regrow_rlnc_recoder_rank(relay.get()) == 8));
  CHECK(regrow_rlnc_decoder_size(decoder.get()) == data.size());
  CHECK(regrow_rlnc_decoder_ready(decoder.get(), 7) == 1);

  const Bytes last = first;
  const std::uint64_t position = regrow_rlnc_encoder_position(encoder.get());
  REQUIRE(regrow_rlnc_encoder_reset(encoder.get(), data.data(), data.size(), 7) == REGROW_OK);
  REQUIRE(regrow_rlnc_encoder_seek(encoder.get(), position - 1) == REGROW_OK);
  REQUIRE(regrow_rlnc_encoder_write(encoder.get(), first.data(), first.size(), nullptr) == REGROW_OK);
  CHECK((position >= 8 && first == last));

  regrow_rlnc_packet_info info;
  REQUIRE(regrow_rlnc_inspect(first.data(), first.size(), &info) == REGROW_OK);
  CHECK((info.generation == 7 && info.size == 750 && info.field == 8));
  first.back() ^= 1;
  check_status(regrow_rlnc_inspect(first.data(), first.size(), &info), REGROW_INVALID, "undamaged");
  check_status(regrow_rlnc_decoder_add(decoder.get(), first.data(), first.size(), &is_new), REGROW_INVALID,
               "damaged");
  CHECK(is_new == 0);
  check_status(regrow_rlnc_decoder_add(nullptr, first.data(), first.size(), &is_new), REGROW_INVALID,
               "decoder is null");

  options.symbols = 0;
  regrow_rlnc_encoder* refused = encoder.get();
  check_status(regrow_rlnc_encoder_create(&options, &refused), REGROW_INVALID, "symbols");
  CHECK(refused == nullptr);
}

}  // namespace
}  // namespace regrow::test
