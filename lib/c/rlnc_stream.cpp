#include <regrow/rlnc_stream.hpp>

#include "c/rlnc_calls.hpp"

struct regrow_rlnc_stream_encoder : regrow::rlnc::StreamEncoder {
  using StreamEncoder::StreamEncoder;
};
struct regrow_rlnc_stream_decoder : regrow::rlnc::StreamDecoder {
  using StreamDecoder::StreamDecoder;
  // What the caller has not yet fetched.
  std::span<const regrow::rlnc::Datagram> datagrams;
  std::span<const regrow::rlnc::Gap> gaps;
};

namespace regrow::c {
namespace {

template <class Coder>
regrow_status create_stream_coder(const regrow_rlnc_stream_options* given, Coder** result) {
  return guard([&] {
    *require(result, "result") = nullptr;
    const regrow_rlnc_stream_options options = options_of(require(given, "options"));
    const rlnc::StreamOptions defaults;
    if (options.sixteenths > 16) refuse("sixteenths is ", options.sixteenths, "; it must be from 1 to 16");
    *result = new Coder(rlnc::StreamOptions{
        .symbol_size = options.symbol_size,
        .window = options.window,
        .max_datagram = options.max_datagram == 0 ? defaults.max_datagram : options.max_datagram,
        .first_symbol = options.first_symbol,
        .field = options.field == 0 ? defaults.field : options.field,
        .density = options.sixteenths == 0 ? defaults.density : options.sixteenths - 1,
        .history = options.history});
  });
}

/// Runs a call of the decoder that returns its datagrams, and keeps its results to be fetched.
template <class Call>
regrow_status keep_stream_results(regrow_rlnc_stream_decoder* decoder, const Call& call) {
  return guard([&] {
    require(decoder, "decoder")->datagrams = {};
    decoder->gaps = {};
    call();
    decoder->gaps = decoder->lost();
  });
}

}  // namespace
}  // namespace regrow::c

using namespace regrow::c;

regrow_status regrow_rlnc_stream_encoder_create(const regrow_rlnc_stream_options* options,
                                                regrow_rlnc_stream_encoder** result) {
  return create_stream_coder(options, result);
}

void regrow_rlnc_stream_encoder_destroy(regrow_rlnc_stream_encoder* encoder) { delete encoder; }

regrow_status regrow_rlnc_stream_encoder_source(regrow_rlnc_stream_encoder* encoder, const uint8_t* datagram,
                                                size_t size, uint8_t flow, uint8_t* packet, size_t room,
                                                size_t* written) {
  return guard([&] {
    *require(written, "written") = 0;
    *written = require(encoder, "encoder")
                   ->source(span_of(datagram, size, "datagram"), span_of(packet, room, "packet"), flow);
  });
}

regrow_status regrow_rlnc_stream_encoder_repair(regrow_rlnc_stream_encoder* encoder, size_t symbols,
                                                uint8_t* packet, size_t room, size_t* written) {
  return guard([&] {
    *require(written, "written") = 0;
    *written = require(encoder, "encoder")->repair(span_of(packet, room, "packet"), symbols);
  });
}

int regrow_rlnc_stream_encoder_acknowledge(regrow_rlnc_stream_encoder* encoder, uint32_t symbol) {
  return encoder != nullptr && encoder->acknowledge(symbol) ? 1 : 0;
}

uint32_t regrow_rlnc_stream_encoder_next_symbol(const regrow_rlnc_stream_encoder* encoder) {
  return encoder == nullptr ? 0 : encoder->next_symbol();
}

regrow_status regrow_rlnc_stream_decoder_create(const regrow_rlnc_stream_options* options,
                                                regrow_rlnc_stream_decoder** result) {
  return create_stream_coder(options, result);
}

void regrow_rlnc_stream_decoder_destroy(regrow_rlnc_stream_decoder* decoder) { delete decoder; }

regrow_status regrow_rlnc_stream_decoder_source(regrow_rlnc_stream_decoder* decoder, const uint8_t* packet,
                                                size_t size, uint8_t flow) {
  const regrow_status status = keep_stream_results(
      decoder, [&] { decoder->datagrams = decoder->source(span_of(packet, size, "packet"), flow); });
  return status == REGROW_OK ? status_of_refusal(decoder->refusal()) : status;
}

regrow_status regrow_rlnc_stream_decoder_repair(regrow_rlnc_stream_decoder* decoder, const uint8_t* packet,
                                                size_t size) {
  const regrow_status status = keep_stream_results(
      decoder, [&] { decoder->datagrams = decoder->repair(span_of(packet, size, "packet")); });
  return status == REGROW_OK ? status_of_refusal(decoder->refusal()) : status;
}

regrow_status regrow_rlnc_stream_decoder_flush(regrow_rlnc_stream_decoder* decoder) {
  return keep_stream_results(decoder, [&] { decoder->flush(); });
}

regrow_status regrow_rlnc_stream_decoder_reset(regrow_rlnc_stream_decoder* decoder) {
  return keep_stream_results(decoder, [&] { decoder->reset(); });
}

int regrow_rlnc_stream_decoder_next_datagram(regrow_rlnc_stream_decoder* decoder,
                                             regrow_rlnc_datagram* datagram) {
  if (decoder == nullptr || datagram == nullptr || decoder->datagrams.empty()) return 0;
  const regrow::rlnc::Datagram& next = decoder->datagrams.front();
  *datagram = {next.data.data(),
               next.data.size(),
               next.first_symbol,
               next.symbols,
               next.flow,
               next.recovered ? 1 : 0,
               {}};
  decoder->datagrams = decoder->datagrams.subspan(1);
  return 1;
}

int regrow_rlnc_stream_decoder_next_gap(regrow_rlnc_stream_decoder* decoder, regrow_rlnc_gap* gap) {
  if (decoder == nullptr || gap == nullptr || decoder->gaps.empty()) return 0;
  *gap = {decoder->gaps.front().first_symbol, decoder->gaps.front().symbols};
  decoder->gaps = decoder->gaps.subspan(1);
  return 1;
}

uint32_t regrow_rlnc_stream_decoder_acknowledgement(const regrow_rlnc_stream_decoder* decoder) {
  return decoder == nullptr ? 0 : decoder->acknowledgement();
}

uint64_t regrow_rlnc_stream_decoder_restarts(const regrow_rlnc_stream_decoder* decoder) {
  return decoder == nullptr ? 0 : decoder->restarts();
}
