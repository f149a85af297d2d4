#ifndef REGROW_C_REED_SOLOMON_H
#define REGROW_C_REED_SOLOMON_H

/* A part of <regrow/regrow.h>, which is the header to include. */

#include <regrow/c/code.h>
#include <regrow/c/linear_code.h>

#ifdef __cplusplus
extern "C" {
#endif

/** A plain (n, k) code on whole buffers, of which 0 to k - 1 hold the data and the others parity. */
typedef struct regrow_reed_solomon regrow_reed_solomon;

/** REGROW_GENERATOR_AUTO is ISA-L's Cauchy matrix, and a `field` of 0 is 8. Parity of ISA-L's
 * gf_gen_rs_matrix would decode to wrong bytes here; regrow_linear_code_vandermonde() reads that. */
REGROW_API regrow_status regrow_reed_solomon_create(unsigned n, unsigned k, regrow_generator generator,
                                                    unsigned field, regrow_reed_solomon** result);
/** Does nothing for null. */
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

/** Makes the transform that encoding applies. */
REGROW_API regrow_status regrow_reed_solomon_encoding(const regrow_reed_solomon* coder,
                                                      regrow_transform** result);
/** Brings the n - k parity buffers up to date with a write to data buffer `index`. `change` is the old bytes
 * XOR the new ones. */
REGROW_API regrow_status regrow_reed_solomon_update(const regrow_reed_solomon* coder, unsigned index,
                                                    const uint8_t* change, uint8_t* const* parity,
                                                    size_t bytes);
/** Sets *agree to 1 if the parity among all n `buffers` is that of their data, and else to 0. */
REGROW_API regrow_status regrow_reed_solomon_verify(const regrow_reed_solomon* coder,
                                                    const uint8_t* const* buffers, size_t bytes, int* agree);
/** Finds and mends wrong bytes in all n `buffers`, restores those in `lost` that are not null, and lists
 * those that were wrong. `wrong` has room for n. If, at some offset, twice the wrong buffers plus the lost
 * ones exceed n - k, it returns REGROW_UNRECOVERABLE and changes nothing, where it can tell. */
REGROW_API regrow_status regrow_reed_solomon_correct(const regrow_reed_solomon* coder,
                                                     uint8_t* const* buffers, const unsigned* lost,
                                                     size_t lost_count, size_t bytes, unsigned* wrong,
                                                     size_t* count);
/** Makes the same code as a regrow_linear_code, which can say its shape and what to read. It still decodes
 * from the first k buffers that are not listed as lost. */
REGROW_API regrow_status regrow_reed_solomon_as_linear_code(const regrow_reed_solomon* coder,
                                                            regrow_linear_code** result);
/** Makes the same code with each buffer cut into `packets` equal runs, for regrow_plan_repair(). */
REGROW_API regrow_status regrow_reed_solomon_as_code(const regrow_reed_solomon* coder, unsigned packets,
                                                     regrow_code** result);

#ifdef __cplusplus
}
#endif

#endif
