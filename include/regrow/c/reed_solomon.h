#ifndef REGROW_C_REED_SOLOMON_H
#define REGROW_C_REED_SOLOMON_H

/* A part of <regrow/regrow.h>, which is the header to include. */

#include <regrow/c/code.h>
#include <regrow/c/transform.h>

#ifdef __cplusplus
extern "C" {
#endif

/** A plain (n, k) code on whole buffers, of which 0 to k - 1 hold the data and the others parity. */
typedef struct regrow_reed_solomon regrow_reed_solomon;

/** REGROW_GENERATOR_AUTO is ISA-L's Cauchy matrix, and a `field` of 0 is 8. */
REGROW_API regrow_status regrow_reed_solomon_create(unsigned n, unsigned k, regrow_generator generator,
                                                    unsigned field, regrow_reed_solomon** result);
REGROW_API void regrow_reed_solomon_destroy(regrow_reed_solomon* coder);
/** Overwrites the n - k parity buffers, from the k data buffers. */
REGROW_API regrow_status regrow_reed_solomon_encode(const regrow_reed_solomon* coder,
                                                    const uint8_t* const* data, uint8_t* const* parity,
                                                    size_t bytes);
/** Of all n `buffers`, overwrites those in `lost`, data or parity. A lost one that is not wanted may be null.
 */
REGROW_API regrow_status regrow_reed_solomon_decode(const regrow_reed_solomon* coder, uint8_t* const* buffers,
                                                    const unsigned* lost, size_t lost_count, size_t bytes);
/** Prepares a decoding once, as a transform from the k `available` buffers to the `wanted` ones. */
REGROW_API regrow_status regrow_reed_solomon_recovery(const regrow_reed_solomon* coder,
                                                      const unsigned* available, const unsigned* wanted,
                                                      size_t wanted_count, regrow_transform** result);

#ifdef __cplusplus
}
#endif

#endif
