#ifndef REGROW_C_RLNC_OBJECT_H
#define REGROW_C_RLNC_OBJECT_H

/* A part of <regrow/regrow.h>, which is the header to include.
 *
 * One object of any size, as an endless run of packets: the coders of rlnc_object.hpp, whose contracts they
 * share. Each serves one thread at a time. On failure a `create` leaves *result null. A `destroy` does
 * nothing for null, and the functions that return no status return 0 for it. */

#include <regrow/c/common.h>

#ifdef __cplusplus
extern "C" {
#endif

/** What a packet says of its object. */
typedef struct regrow_rlnc_object_info {
  uint64_t size;        /**< Bytes. */
  uint64_t hash;        /**< XXH3-64 of those bytes. */
  size_t symbol_size;   /**< Bytes of payload in each packet. */
  uint64_t symbols;     /**< No fewer packets can restore it. */
  uint64_t reserved[4]; /**< Zero. */
} regrow_rlnc_object_info;

/** Returns REGROW_INVALID unless this is a whole and undamaged packet of an object. */
REGROW_API regrow_status regrow_rlnc_inspect_object(const uint8_t* packet, size_t size,
                                                    regrow_rlnc_object_info* info);

/** Sends an object's symbols as they are, and then parity for as long as it is asked. */
typedef struct regrow_rlnc_object_encoder regrow_rlnc_object_encoder;

/** Borrows `data`, which must not change. `symbol_size` is even and at most 65,536; 0 stands for 1,280. */
REGROW_API regrow_status regrow_rlnc_object_encoder_create(const uint8_t* data, size_t size,
                                                           size_t symbol_size,
                                                           regrow_rlnc_object_encoder** result);
/** Frees it. */
REGROW_API void regrow_rlnc_object_encoder_destroy(regrow_rlnc_object_encoder* encoder);
/** What its packets say. */
REGROW_API regrow_status regrow_rlnc_object_encoder_info(const regrow_rlnc_object_encoder* encoder,
                                                         regrow_rlnc_object_info* info);
/** 32 bytes more than a symbol. */
REGROW_API size_t regrow_rlnc_object_encoder_packet_size(const regrow_rlnc_object_encoder* encoder);
/** Fills `buffer` with the next packets, as many as fit, and gives their number. `packets` may be null. */
REGROW_API regrow_status regrow_rlnc_object_encoder_write(regrow_rlnc_object_encoder* encoder,
                                                          uint8_t* buffer, size_t size, size_t* packets);
/** How far the run of packets has come. */
REGROW_API uint64_t regrow_rlnc_object_encoder_position(const regrow_rlnc_object_encoder* encoder);
/** Goes on from that place. */
REGROW_API regrow_status regrow_rlnc_object_encoder_seek(regrow_rlnc_object_encoder* encoder,
                                                         uint64_t position);

/** How an object is received. Null gives the defaults. */
typedef struct regrow_rlnc_object_options {
  uint64_t max_size; /**< The packets of a larger object are refused. Default: 1 GiB. */
  /** Gives room for an object of that size, or null for REGROW_NO_MEMORY. The decoder has then done with the
   * room that it got before, and never frees any. Default: memory of its own. */
  uint8_t* (*storage)(void* context, size_t size);
  void* context;        /**< For `storage`. */
  uint64_t reserved[4]; /**< Must be zero. */
} regrow_rlnc_object_options;

/** Restores an object from its packets, in any order. */
typedef struct regrow_rlnc_object_decoder regrow_rlnc_object_decoder;

/** Allocates for an object only when its first packet comes. */
REGROW_API regrow_status regrow_rlnc_object_decoder_create(const regrow_rlnc_object_options* options,
                                                           regrow_rlnc_object_decoder** result);
/** Frees it. */
REGROW_API void regrow_rlnc_object_decoder_destroy(regrow_rlnc_object_decoder* decoder);
/** Says whether the packet was of use; `is_new` may be null. Returns REGROW_INVALID for one that is short,
 * damaged, repeated or foreign, which harms nothing. */
REGROW_API regrow_status regrow_rlnc_object_decoder_add(regrow_rlnc_object_decoder* decoder,
                                                        const uint8_t* packet, size_t size, int* is_new);
/** Forgets the object, to wait for another. */
REGROW_API regrow_status regrow_rlnc_object_decoder_reset(regrow_rlnc_object_decoder* decoder);
/** Returns REGROW_UNRECOVERABLE until a packet has said. */
REGROW_API regrow_status regrow_rlnc_object_decoder_info(const regrow_rlnc_object_decoder* decoder,
                                                         regrow_rlnc_object_info* info);
/** How many packets were of use. */
REGROW_API uint64_t regrow_rlnc_object_decoder_rank(const regrow_rlnc_object_decoder* decoder);
/** Whether the object is restored, and has its hash. */
REGROW_API int regrow_rlnc_object_decoder_complete(const regrow_rlnc_object_decoder* decoder);
/** Points to the object, which lasts until a reset. Returns REGROW_UNRECOVERABLE until it is complete. */
REGROW_API regrow_status regrow_rlnc_object_decoder_data(const regrow_rlnc_object_decoder* decoder,
                                                         const uint8_t** data, size_t* size);

#ifdef __cplusplus
}
#endif

#endif
