#ifndef REGROW_C_PACKETS_H
#define REGROW_C_PACKETS_H

/* A part of <regrow/regrow.h>, which is the header to include. */

#include <regrow/c/repair.h>

#ifdef __cplusplus
extern "C" {
#endif

/* These calls work on packets by their coefficients: the weight of each of a code's source packets in them.
 */

/** Those of a packet, or null if it is lost. They last until the inventory changes. */
REGROW_API const uint32_t* regrow_inventory_coefficients(const regrow_inventory* inventory, unsigned node,
                                                         unsigned slot);
/** Records that a packet is there, with these coefficients. */
REGROW_API regrow_status regrow_inventory_set(regrow_inventory* inventory, unsigned node, unsigned slot,
                                              const uint32_t* coefficients);
/** Lists the surviving packets that a repair must replace, so that any k nodes decode again. `weak` has room
 * for every packet of every node. run->progress can cancel the check. */
REGROW_API regrow_status regrow_inventory_weak_packets(const regrow_inventory* inventory, regrow_place* weak,
                                                       size_t* count, const regrow_run_options* run);

/** Corrects damaged packets of one segment in place. `coefficients` has a row of `source_packets` elements of
 * GF(2^w) for each packet. `is_right` is the caller's checksum, which returns non-zero for a packet's right
 * bytes. Lists the packets that are still wrong; `wrong` has room for all. */
REGROW_API regrow_status regrow_correct_packets(unsigned w, size_t packet_count, size_t source_packets,
                                                const uint32_t* coefficients, uint8_t* const* packets,
                                                size_t bytes,
                                                int (*is_right)(void* context, size_t packet,
                                                                const uint8_t* data, size_t bytes),
                                                void* context, size_t* wrong, size_t* count);

/** Picks, from packets offered in any order, those that restore a segment. */
typedef struct regrow_decoder regrow_decoder;

/** Makes one that has no packets yet. */
REGROW_API regrow_status regrow_decoder_create(const regrow_code* code, regrow_decoder** result);
/** Does nothing for null. */
REGROW_API void regrow_decoder_destroy(regrow_decoder* decoder);
/** Offers a packet, and sets *accepted to 1 if it raised the rank. Decoding will then want its bytes. */
REGROW_API regrow_status regrow_decoder_add(regrow_decoder* decoder, const uint32_t* coefficients,
                                            int* accepted);
/** How many packets it has accepted. */
REGROW_API unsigned regrow_decoder_rank(const regrow_decoder* decoder);
/** Whether that is the code's source packets. */
REGROW_API int regrow_decoder_complete(const regrow_decoder* decoder);
/** Overwrites every source packet, from the accepted packets in the order of their acceptance. */
REGROW_API regrow_status regrow_decoder_decode(const regrow_decoder* decoder, const uint8_t* const* accepted,
                                               uint8_t* const* source, size_t bytes);
/** Lists the source packets that are not themselves among the accepted ones. `missing` has room for all. */
REGROW_API regrow_status regrow_decoder_missing(const regrow_decoder* decoder, unsigned* missing,
                                                size_t* count);
/** Like regrow_decoder_decode(), but has an output for each missing packet only. */
REGROW_API regrow_status regrow_decoder_decode_missing(const regrow_decoder* decoder,
                                                       const uint8_t* const* accepted,
                                                       uint8_t* const* missing, size_t bytes);
/** Writes what decoding multiplies by. `matrix` has a row and a column for each source packet. */
REGROW_API regrow_status regrow_decoder_matrix(const regrow_decoder* decoder, uint32_t* matrix);

/** Makes new packets as random mixes of any that are at hand, without decoding. */
typedef struct regrow_recoder regrow_recoder;

/** `held` has a row of `source_packets` elements of GF(2^w) for each packet at hand. The same seed gives the
 * same `count` new packets on every platform. */
REGROW_API regrow_status regrow_recoder_create(unsigned w, size_t held_count, size_t source_packets,
                                               const uint32_t* held, size_t count, uint64_t seed,
                                               regrow_recoder** result);
/** Does nothing for null. */
REGROW_API void regrow_recoder_destroy(regrow_recoder* recoder);
/** Those of one new packet, which must travel with it. They last as long as the recoder. */
REGROW_API const uint32_t* regrow_recoder_coefficients(const regrow_recoder* recoder, size_t packet);
/** Overwrites the new packets, from the held ones in the order of their rows. */
REGROW_API regrow_status regrow_recoder_recode(const regrow_recoder* recoder, const uint8_t* const* held,
                                               uint8_t* const* recoded, size_t bytes);

#ifdef __cplusplus
}
#endif

#endif
