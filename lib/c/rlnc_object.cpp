#include <new>
#include <regrow/rlnc_object.hpp>

#include "c/rlnc_calls.hpp"

struct regrow_rlnc_object_encoder : regrow::rlnc::ObjectEncoder {
  using ObjectEncoder::ObjectEncoder;
};
struct regrow_rlnc_object_decoder : regrow::rlnc::ObjectDecoder {
  using ObjectDecoder::ObjectDecoder;
};

namespace regrow::c {
namespace {

regrow_rlnc_object_info object_info_in_c(const rlnc::ObjectInfo& info) {
  return {info.size, info.hash, info.symbol_size, info.symbols(), {}};
}

rlnc::ObjectDecoder::Storage object_storage_of(const regrow_rlnc_object_options& options) {
  if (options.storage == nullptr) return {};
  return [options](std::size_t size) {
    std::uint8_t* const room = options.storage(options.context, size);
    if (room == nullptr && size != 0) throw std::bad_alloc();
    return std::span(room, size);
  };
}

}  // namespace
}  // namespace regrow::c

using namespace regrow::c;

regrow_status regrow_rlnc_inspect_object(const uint8_t* packet, size_t size, regrow_rlnc_object_info* info) {
  if (info == nullptr) return record(REGROW_INVALID, "info is null");
  *info = {};
  const auto found = regrow::rlnc::inspect_object({packet, packet == nullptr ? 0 : size});
  if (!found) return record(REGROW_INVALID, "this is not a whole and undamaged packet of an object");
  *info = object_info_in_c(*found);
  return REGROW_OK;
}

regrow_status regrow_rlnc_object_encoder_create(const uint8_t* data, size_t size, size_t symbol_size,
                                                regrow_rlnc_object_encoder** result) {
  return guard([&] {
    *require(result, "result") = nullptr;
    const regrow::ByteView bytes = span_of(data, size, "data");
    *result = symbol_size == 0 ? new regrow_rlnc_object_encoder(bytes)
                               : new regrow_rlnc_object_encoder(bytes, symbol_size);
  });
}

void regrow_rlnc_object_encoder_destroy(regrow_rlnc_object_encoder* encoder) { delete encoder; }

regrow_status regrow_rlnc_object_encoder_info(const regrow_rlnc_object_encoder* encoder,
                                              regrow_rlnc_object_info* info) {
  return guard([&] {
    *require(info, "info") = {};
    *info = object_info_in_c(require(encoder, "encoder")->info());
  });
}

size_t regrow_rlnc_object_encoder_packet_size(const regrow_rlnc_object_encoder* encoder) {
  return encoder == nullptr ? 0 : encoder->packet_size();
}

regrow_status regrow_rlnc_object_encoder_write(regrow_rlnc_object_encoder* encoder, uint8_t* buffer,
                                               size_t size, size_t* packets) {
  return write_packets(encoder, "encoder", buffer, size, packets);
}

uint64_t regrow_rlnc_object_encoder_position(const regrow_rlnc_object_encoder* encoder) {
  return encoder == nullptr ? 0 : encoder->position();
}

regrow_status regrow_rlnc_object_encoder_seek(regrow_rlnc_object_encoder* encoder, uint64_t position) {
  return guard([&] { require(encoder, "encoder")->seek(position); });
}

regrow_status regrow_rlnc_object_decoder_create(const regrow_rlnc_object_options* options,
                                                regrow_rlnc_object_decoder** result) {
  return guard([&] {
    *require(result, "result") = nullptr;
    const regrow_rlnc_object_options given = options_of(options);
    *result = new regrow_rlnc_object_decoder(
        given.max_size == 0 ? regrow::rlnc::default_max_object_size : given.max_size,
        object_storage_of(given));
  });
}

void regrow_rlnc_object_decoder_destroy(regrow_rlnc_object_decoder* decoder) { delete decoder; }

regrow_status regrow_rlnc_object_decoder_add(regrow_rlnc_object_decoder* decoder, const uint8_t* packet,
                                             size_t size, int* is_new) {
  return add_packet(decoder, "decoder", packet, size, is_new);
}

regrow_status regrow_rlnc_object_decoder_reset(regrow_rlnc_object_decoder* decoder) {
  return guard([&] { require(decoder, "decoder")->reset(); });
}

regrow_status regrow_rlnc_object_decoder_info(const regrow_rlnc_object_decoder* decoder,
                                              regrow_rlnc_object_info* info) {
  return guard([&] {
    *require(info, "info") = {};
    const auto known = require(decoder, "decoder")->info();
    if (!known) regrow::fail(regrow::ErrorKind::unrecoverable, "no packet of the object has come");
    *info = object_info_in_c(*known);
  });
}

uint64_t regrow_rlnc_object_decoder_rank(const regrow_rlnc_object_decoder* decoder) {
  return decoder == nullptr ? 0 : decoder->rank();
}

int regrow_rlnc_object_decoder_complete(const regrow_rlnc_object_decoder* decoder) {
  return decoder != nullptr && decoder->complete() ? 1 : 0;
}

regrow_status regrow_rlnc_object_decoder_data(const regrow_rlnc_object_decoder* decoder, const uint8_t** data,
                                              size_t* size) {
  return guard([&] {
    *require(data, "data") = nullptr;
    *require(size, "size") = 0;
    const regrow::ByteView object = require(decoder, "decoder")->data();
    *data = object.data();
    *size = object.size();
  });
}
