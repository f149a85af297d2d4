// Packets by their coefficients: what an inventory holds, correcting, decoding and recoding.
#include <regrow/correction.hpp>
#include <regrow/decoder.hpp>
#include <regrow/recoder.hpp>

#include "c/arrays.hpp"
#include "c/convert.hpp"
#include "c/objects.hpp"

struct regrow_decoder {
  regrow::Decoder decoder;
  unsigned source_packets;
};

struct regrow_recoder {
  regrow::Recoder recoder;
  size_t held_count;
};

using namespace regrow::c;

const uint32_t* regrow_inventory_coefficients(const regrow_inventory* inventory, unsigned node,
                                              unsigned slot) {
  return or_zero([&] {
    const auto row = require(inventory, "inventory")->inventory.coefficients(node, slot);
    return row.empty() ? nullptr : row.data();
  });
}

regrow_status regrow_inventory_set(regrow_inventory* inventory, unsigned node, unsigned slot,
                                   const uint32_t* coefficients) {
  return guard([&] {
    regrow::Inventory& held = require(inventory, "inventory")->inventory;
    // They may be the inventory's own, which setting would free.
    const std::span given = span_of(coefficients, held.code().source_packets(), "coefficients");
    held.set(node, slot, std::vector(given.begin(), given.end()));
  });
}

regrow_status regrow_inventory_weak_packets(const regrow_inventory* inventory, regrow_place* weak,
                                            size_t* count, const regrow_run_options* run) {
  return write_list(weak, count, "weak", [&] {
    return places_of(require(inventory, "inventory")->inventory.weak_packets(run_options(run)));
  });
}

regrow_status regrow_correct_packets(unsigned w, size_t packet_count, size_t source_packets,
                                     const uint32_t* coefficients, uint8_t* const* packets, size_t bytes,
                                     int (*is_right)(void* context, size_t packet, const uint8_t* data,
                                                     size_t bytes),
                                     void* context, size_t* wrong, size_t* count) {
  return write_list(wrong, count, "wrong", [&] {
    require(is_right, "is_right");
    return regrow::correct_packets(read_matrix(w, packet_count, source_packets, coefficients, "coefficients"),
                                   span_of(packets, packet_count, "packets"), bytes,
                                   [&](size_t packet, regrow::ByteView data) {
                                     return is_right(context, packet, data.data(), data.size()) != 0;
                                   });
  });
}

regrow_status regrow_decoder_create(const regrow_code* code, regrow_decoder** result) {
  return create(result, [&] {
    const regrow::Code& held = require(code, "code")->code;
    return regrow_decoder{regrow::Decoder(held), held.source_packets()};
  });
}

void regrow_decoder_destroy(regrow_decoder* decoder) { delete decoder; }

regrow_status regrow_decoder_add(regrow_decoder* decoder, const uint32_t* coefficients, int* accepted) {
  return guard([&] {
    *require(accepted, "accepted") = 0;
    const std::span row = span_of(coefficients, require(decoder, "decoder")->source_packets, "coefficients");
    *accepted = decoder->decoder.add(row) ? 1 : 0;
  });
}

unsigned regrow_decoder_rank(const regrow_decoder* decoder) {
  return decoder == nullptr ? 0 : decoder->decoder.rank();
}

int regrow_decoder_complete(const regrow_decoder* decoder) {
  return decoder != nullptr && decoder->decoder.complete() ? 1 : 0;
}

regrow_status regrow_decoder_decode(const regrow_decoder* decoder, const uint8_t* const* accepted,
                                    uint8_t* const* source, size_t bytes) {
  return guard([&] {
    const regrow::Decoder& held = require(decoder, "decoder")->decoder;
    held.decode(span_of(accepted, held.rank(), "accepted"),
                span_of(source, decoder->source_packets, "source"), bytes);
  });
}

regrow_status regrow_decoder_missing(const regrow_decoder* decoder, unsigned* missing, size_t* count) {
  return write_list(missing, count, "missing",
                    [&] { return require(decoder, "decoder")->decoder.missing(); });
}

regrow_status regrow_decoder_decode_missing(const regrow_decoder* decoder, const uint8_t* const* accepted,
                                            uint8_t* const* missing, size_t bytes) {
  return guard([&] {
    const regrow::Decoder& held = require(decoder, "decoder")->decoder;
    held.decode_missing(span_of(accepted, held.rank(), "accepted"),
                        span_of(missing, held.missing().size(), "missing"), bytes);
  });
}

regrow_status regrow_decoder_matrix(const regrow_decoder* decoder, uint32_t* matrix) {
  return guard([&] { write_matrix(require(decoder, "decoder")->decoder.matrix(), matrix); });
}

regrow_status regrow_recoder_create(unsigned w, size_t held_count, size_t source_packets,
                                    const uint32_t* held, size_t count, uint64_t seed,
                                    regrow_recoder** result) {
  return create(result, [&] {
    return regrow_recoder{{read_matrix(w, held_count, source_packets, held, "held"), count, seed},
                          held_count};
  });
}

void regrow_recoder_destroy(regrow_recoder* recoder) { delete recoder; }

const uint32_t* regrow_recoder_coefficients(const regrow_recoder* recoder, size_t packet) {
  if (recoder == nullptr || packet >= recoder->recoder.coefficients().rows()) return nullptr;
  return recoder->recoder.coefficients().row(packet).data();
}

regrow_status regrow_recoder_recode(const regrow_recoder* recoder, const uint8_t* const* held,
                                    uint8_t* const* recoded, size_t bytes) {
  return guard([&] {
    const regrow::Recoder& prepared = require(recoder, "recoder")->recoder;
    prepared.recode(span_of(held, recoder->held_count, "held"),
                    span_of(recoded, prepared.coefficients().rows(), "recoded"), bytes);
  });
}
