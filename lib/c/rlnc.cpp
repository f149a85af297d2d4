#include <regrow/rlnc.hpp>

#include "c/rlnc_calls.hpp"

struct regrow_rlnc_encoder : regrow::rlnc::Encoder {
  using Encoder::Encoder;
};
struct regrow_rlnc_recoder : regrow::rlnc::Recoder {
  using Recoder::Recoder;
};
struct regrow_rlnc_decoder : regrow::rlnc::Decoder {
  using Decoder::Decoder;
};

namespace regrow::c {
namespace {

template <class Coder>
regrow_status create_coder(const regrow_rlnc_options* given, Coder** result) {
  return guard([&] {
    *require(result, "result") = nullptr;
    const regrow_rlnc_options options = options_of(require(given, "options"));
    *result = new Coder(rlnc::Options{.symbols = options.symbols,
                                      .symbol_size = options.symbol_size,
                                      .field = options.field == 0 ? rlnc::Options().field : options.field,
                                      .systematic = options.mixtures_only == 0,
                                      .seed = options.seed});
  });
}

}  // namespace
}  // namespace regrow::c

using namespace regrow::c;

regrow_status regrow_rlnc_inspect(const uint8_t* packet, size_t size, regrow_rlnc_packet_info* info) {
  if (info == nullptr) return record(REGROW_INVALID, "info is null");
  *info = {};
  const auto found = regrow::rlnc::inspect({packet, packet == nullptr ? 0 : size});
  if (!found) return record(REGROW_INVALID, "this is not a whole and undamaged packet");
  *info = {found->symbols, found->symbol_size, found->field, found->generation, found->size, {}};
  return REGROW_OK;
}

regrow_status regrow_rlnc_encoder_create(const regrow_rlnc_options* options, regrow_rlnc_encoder** result) {
  return create_coder(options, result);
}

void regrow_rlnc_encoder_destroy(regrow_rlnc_encoder* encoder) { delete encoder; }

size_t regrow_rlnc_encoder_packet_size(const regrow_rlnc_encoder* encoder) {
  return encoder == nullptr ? 0 : encoder->packet_size();
}

regrow_status regrow_rlnc_encoder_reset(regrow_rlnc_encoder* encoder, const uint8_t* data, size_t size,
                                        uint32_t generation) {
  return guard([&] { require(encoder, "encoder")->reset(span_of(data, size, "data"), generation); });
}

regrow_status regrow_rlnc_encoder_write(regrow_rlnc_encoder* encoder, uint8_t* buffer, size_t size,
                                        size_t* packets) {
  return write_packets(encoder, "encoder", buffer, size, packets);
}

uint64_t regrow_rlnc_encoder_position(const regrow_rlnc_encoder* encoder) {
  return encoder == nullptr ? 0 : encoder->position();
}

regrow_status regrow_rlnc_encoder_seek(regrow_rlnc_encoder* encoder, uint64_t position) {
  return guard([&] { require(encoder, "encoder")->seek(position); });
}

regrow_status regrow_rlnc_recoder_create(const regrow_rlnc_options* options, regrow_rlnc_recoder** result) {
  return create_coder(options, result);
}

void regrow_rlnc_recoder_destroy(regrow_rlnc_recoder* recoder) { delete recoder; }

size_t regrow_rlnc_recoder_packet_size(const regrow_rlnc_recoder* recoder) {
  return recoder == nullptr ? 0 : recoder->packet_size();
}

regrow_status regrow_rlnc_recoder_reset(regrow_rlnc_recoder* recoder, uint32_t generation) {
  return guard([&] { require(recoder, "recoder")->reset(generation); });
}

regrow_status regrow_rlnc_recoder_add(regrow_rlnc_recoder* recoder, const uint8_t* packet, size_t size,
                                      int* is_new) {
  return add_packet(recoder, "recoder", packet, size, is_new);
}

size_t regrow_rlnc_recoder_rank(const regrow_rlnc_recoder* recoder) {
  return recoder == nullptr ? 0 : recoder->rank();
}

regrow_status regrow_rlnc_recoder_write(regrow_rlnc_recoder* recoder, uint8_t* buffer, size_t size,
                                        size_t* packets) {
  return write_packets(recoder, "recoder", buffer, size, packets);
}

regrow_status regrow_rlnc_decoder_create(const regrow_rlnc_options* options, regrow_rlnc_decoder** result) {
  return create_coder(options, result);
}

void regrow_rlnc_decoder_destroy(regrow_rlnc_decoder* decoder) { delete decoder; }

regrow_status regrow_rlnc_decoder_reset(regrow_rlnc_decoder* decoder, uint8_t* output, size_t size,
                                        uint32_t generation) {
  return guard([&] { require(decoder, "decoder")->reset(span_of(output, size, "output"), generation); });
}

regrow_status regrow_rlnc_decoder_add(regrow_rlnc_decoder* decoder, const uint8_t* packet, size_t size,
                                      int* is_new) {
  return add_packet(decoder, "decoder", packet, size, is_new);
}

size_t regrow_rlnc_decoder_rank(const regrow_rlnc_decoder* decoder) {
  return decoder == nullptr ? 0 : decoder->rank();
}

size_t regrow_rlnc_decoder_size(const regrow_rlnc_decoder* decoder) {
  return decoder == nullptr ? 0 : decoder->size();
}

int regrow_rlnc_decoder_ready(const regrow_rlnc_decoder* decoder, size_t symbol) {
  return decoder != nullptr && decoder->ready(symbol) ? 1 : 0;
}

int regrow_rlnc_decoder_complete(const regrow_rlnc_decoder* decoder) {
  return decoder != nullptr && decoder->complete() ? 1 : 0;
}
