#ifndef REGROW_C_RLNC_STREAM_H
#define REGROW_C_RLNC_STREAM_H

/* A part of <regrow/regrow.h>, which is the header to include.
 *
 * A live stream of datagrams, under RFC 8681: the coders of rlnc_stream.hpp, whose contracts they share. Each
 * serves one thread at a time. On failure a `create` leaves *result null. A `destroy` does nothing for null,
 * and the functions that return no status return 0 for it. */

#include <regrow/c/common.h>

#ifdef __cplusplus
extern "C" {
#endif

/** Only the first two are needed. Both sides must agree on all but `sixteenths` and `history`. */
typedef struct regrow_rlnc_stream_options {
  size_t symbol_size;    /**< Bytes, up to 65,535. Best is 3 more than the usual datagram. */
  size_t window;         /**< The most symbols that a repair packet mixes, up to 4,095. */
  size_t max_datagram;   /**< Bytes in the longest datagram. Default: 65,535. */
  uint32_t first_symbol; /**< The number with which the stream starts. */
  unsigned field;        /**< 8, the default, or 1 for GF(2). */
  unsigned sixteenths;   /**< Of the window, that a repair symbol mixes: the density + 1. Default: 16. */
  size_t history;       /**< The symbols that a decoder holds. Default: twice the window, and at least 256. */
  uint64_t reserved[4]; /**< Must be zero. */
} regrow_rlnc_stream_options;

/** A datagram, as a decoder gives it. */
typedef struct regrow_rlnc_datagram {
  const uint8_t* data;   /**< Points into the decoder, or into the source packet that it was just given. */
  size_t size;           /**< Bytes. */
  uint32_t first_symbol; /**< The number of its first symbol. */
  uint32_t symbols;      /**< How many it fills; the next datagram starts after them. */
  unsigned flow;         /**< As the encoder was told. */
  int recovered;         /**< Whether it was worked out from repair packets. */
  uint64_t reserved[2];  /**< Zero. */
} regrow_rlnc_datagram;

/** A run of symbols whose datagrams are lost for good. */
typedef struct regrow_rlnc_gap {
  uint32_t first_symbol; /**< The number of the first. */
  uint32_t symbols;      /**< How many there are. */
} regrow_rlnc_gap;

/** Sends each datagram at once, and makes a repair packet whenever one is wanted. */
typedef struct regrow_rlnc_stream_encoder regrow_rlnc_stream_encoder;

/** Allocates all that the encoder will need. */
REGROW_API regrow_status regrow_rlnc_stream_encoder_create(const regrow_rlnc_stream_options* options,
                                                           regrow_rlnc_stream_encoder** result);
/** Frees it. */
REGROW_API void regrow_rlnc_stream_encoder_destroy(regrow_rlnc_stream_encoder* encoder);
/** Writes the datagram's source packet, which is 4 bytes longer, and gives its size. `flow` is usually 0. */
REGROW_API regrow_status regrow_rlnc_stream_encoder_source(regrow_rlnc_stream_encoder* encoder,
                                                           const uint8_t* datagram, size_t size, uint8_t flow,
                                                           uint8_t* packet, size_t room, size_t* written);
/** Writes a repair packet of 8 + symbols * symbol_size bytes, and gives that size, or 0 if the window is
 * empty. */
REGROW_API regrow_status regrow_rlnc_stream_encoder_repair(regrow_rlnc_stream_encoder* encoder,
                                                           size_t symbols, uint8_t* packet, size_t room,
                                                           size_t* written);
/** Drops the symbols before this one from the window. Returns 0 if it is old, or has not been sent. */
REGROW_API int regrow_rlnc_stream_encoder_acknowledge(regrow_rlnc_stream_encoder* encoder, uint32_t symbol);
/** The number that the next datagram's first symbol will get. */
REGROW_API uint32_t regrow_rlnc_stream_encoder_next_symbol(const regrow_rlnc_stream_encoder* encoder);

/** Takes packets in any order, and gives each datagram once. After each `source`, `repair` or `flush`,
 * whatever its status, call `next_datagram` and `next_gap` until they return 0. */
typedef struct regrow_rlnc_stream_decoder regrow_rlnc_stream_decoder;

/** Allocates all that the decoder will need. */
REGROW_API regrow_status regrow_rlnc_stream_decoder_create(const regrow_rlnc_stream_options* options,
                                                           regrow_rlnc_stream_decoder** result);
/** Frees it. */
REGROW_API void regrow_rlnc_stream_decoder_destroy(regrow_rlnc_stream_decoder* decoder);
/** Takes a source packet. Returns REGROW_INVALID for one that is short, repeated, stale or foreign. */
REGROW_API regrow_status regrow_rlnc_stream_decoder_source(regrow_rlnc_stream_decoder* decoder,
                                                           const uint8_t* packet, size_t size, uint8_t flow);
/** Takes a repair packet, and refuses likewise. */
REGROW_API regrow_status regrow_rlnc_stream_decoder_repair(regrow_rlnc_stream_decoder* decoder,
                                                           const uint8_t* packet, size_t size);
/** Stops waiting for every symbol that is missing, as at the end of a stream. */
REGROW_API regrow_status regrow_rlnc_stream_decoder_flush(regrow_rlnc_stream_decoder* decoder);
/** Forgets the stream, for a caller who knows that another begins. */
REGROW_API regrow_status regrow_rlnc_stream_decoder_reset(regrow_rlnc_stream_decoder* decoder);
/** Gives the next of the last packet's new datagrams, whose bytes last until the next packet; else returns 0.
 */
REGROW_API int regrow_rlnc_stream_decoder_next_datagram(regrow_rlnc_stream_decoder* decoder,
                                                        regrow_rlnc_datagram* datagram);
/** Gives the next of the gaps that the last packet or flush gave up; else returns 0. */
REGROW_API int regrow_rlnc_stream_decoder_next_gap(regrow_rlnc_stream_decoder* decoder, regrow_rlnc_gap* gap);
/** The number of the first symbol that it still waits for, to send back to the encoder. */
REGROW_API uint32_t regrow_rlnc_stream_decoder_acknowledgement(const regrow_rlnc_stream_decoder* decoder);
/** How often it has followed a sender that restarted. */
REGROW_API uint64_t regrow_rlnc_stream_decoder_restarts(const regrow_rlnc_stream_decoder* decoder);

#ifdef __cplusplus
}
#endif

#endif
