#ifndef REGROW_C_RLNC_H
#define REGROW_C_RLNC_H

/* A part of <regrow/regrow.h>, which is the header to include. */

#include <regrow/c/common.h>
#include <regrow/c/rlnc_object.h>
#include <regrow/c/rlnc_stream.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Network coding for packets: the objects of rlnc.hpp, whose contracts they share. Each serves one thread at
 * a time. On failure a `create` leaves *result null, and a `destroy` does nothing for null. */

typedef struct regrow_rlnc_options {
  size_t symbols; /**< Of a generation. This and symbol_size are needed. */
  size_t symbol_size;
  unsigned field;
  int mixtures_only; /**< Sends no symbol as it is. */
  uint64_t seed;     /**< Senders or relays that serve the same receiver need different ones. */
  uint64_t reserved[4];
} regrow_rlnc_options;

typedef struct regrow_rlnc_packet_info {
  size_t symbols;
  size_t symbol_size;
  unsigned field;
  uint32_t generation;
  size_t size; /**< Bytes of data in the generation. */
  uint64_t reserved[4];
} regrow_rlnc_packet_info;

/** Returns REGROW_INVALID unless this is a whole and undamaged packet. */
REGROW_API regrow_status regrow_rlnc_inspect(const uint8_t* packet, size_t size,
                                             regrow_rlnc_packet_info* info);

/* A `write` fills `buffer` with as many new packets as fit, and gives their number. An `add` says whether the
 * packet was new; it returns REGROW_INVALID for one that is short, damaged or foreign, which harms nothing.
 * A decoder also returns that, and starts the generation again, if the data that it has decoded does not have
 * the hash that the packets state. After enough packets of other data, it follows the sender of those, which
 * may have restarted. `packets` and `is_new` may be null. The functions that return no status
 * return 0 for null. */

typedef struct regrow_rlnc_encoder regrow_rlnc_encoder;

REGROW_API regrow_status regrow_rlnc_encoder_create(const regrow_rlnc_options* options,
                                                    regrow_rlnc_encoder** result);
REGROW_API void regrow_rlnc_encoder_destroy(regrow_rlnc_encoder* encoder);
REGROW_API size_t regrow_rlnc_encoder_packet_size(const regrow_rlnc_encoder* encoder);
/** Borrows `data`. */
REGROW_API regrow_status regrow_rlnc_encoder_reset(regrow_rlnc_encoder* encoder, const uint8_t* data,
                                                   size_t size, uint32_t generation);
REGROW_API regrow_status regrow_rlnc_encoder_write(regrow_rlnc_encoder* encoder, uint8_t* buffer, size_t size,
                                                   size_t* packets);
/** The place of the next packet in the generation's sequence, which a reset starts at 0. To return to a
 * generation with new packets, reset to it and seek to the position at which it was left. */
REGROW_API uint64_t regrow_rlnc_encoder_position(const regrow_rlnc_encoder* encoder);
REGROW_API regrow_status regrow_rlnc_encoder_seek(regrow_rlnc_encoder* encoder, uint64_t position);

typedef struct regrow_rlnc_recoder regrow_rlnc_recoder;

REGROW_API regrow_status regrow_rlnc_recoder_create(const regrow_rlnc_options* options,
                                                    regrow_rlnc_recoder** result);
REGROW_API void regrow_rlnc_recoder_destroy(regrow_rlnc_recoder* recoder);
REGROW_API size_t regrow_rlnc_recoder_packet_size(const regrow_rlnc_recoder* recoder);
REGROW_API regrow_status regrow_rlnc_recoder_reset(regrow_rlnc_recoder* recoder, uint32_t generation);
REGROW_API regrow_status regrow_rlnc_recoder_add(regrow_rlnc_recoder* recoder, const uint8_t* packet,
                                                 size_t size, int* is_new);
REGROW_API size_t regrow_rlnc_recoder_rank(const regrow_rlnc_recoder* recoder);
REGROW_API regrow_status regrow_rlnc_recoder_write(regrow_rlnc_recoder* recoder, uint8_t* buffer, size_t size,
                                                   size_t* packets);

typedef struct regrow_rlnc_decoder regrow_rlnc_decoder;

REGROW_API regrow_status regrow_rlnc_decoder_create(const regrow_rlnc_options* options,
                                                    regrow_rlnc_decoder** result);
REGROW_API void regrow_rlnc_decoder_destroy(regrow_rlnc_decoder* decoder);
/** Borrows `output`. */
REGROW_API regrow_status regrow_rlnc_decoder_reset(regrow_rlnc_decoder* decoder, uint8_t* output, size_t size,
                                                   uint32_t generation);
REGROW_API regrow_status regrow_rlnc_decoder_add(regrow_rlnc_decoder* decoder, const uint8_t* packet,
                                                 size_t size, int* is_new);
REGROW_API size_t regrow_rlnc_decoder_rank(const regrow_rlnc_decoder* decoder);
/** Bytes of data in the generation; 0 until a packet has said. */
REGROW_API size_t regrow_rlnc_decoder_size(const regrow_rlnc_decoder* decoder);
REGROW_API int regrow_rlnc_decoder_ready(const regrow_rlnc_decoder* decoder, size_t symbol);
REGROW_API int regrow_rlnc_decoder_complete(const regrow_rlnc_decoder* decoder);

#ifdef __cplusplus
}
#endif

#endif
