#ifndef REGROW_C_LINEAR_CODE_H
#define REGROW_C_LINEAR_CODE_H

/* A part of <regrow/regrow.h>, which is the header to include. */

#include <regrow/c/transform.h>

#ifdef __cplusplus
extern "C" {
#endif

/** An (n, k) code on whole buffers, for any matrix. Buffers 0 to k - 1 hold the data and the others parity.
 */
typedef struct regrow_linear_code regrow_linear_code;

/** `parity` has n - k rows of k elements of GF(2^w). A `w` of 0 is 8. */
REGROW_API regrow_status regrow_linear_code_create(unsigned n, unsigned k, unsigned w, const uint32_t* parity,
                                                   regrow_linear_code** result);
/** A locally repairable code: the data, one XOR for each group of it, and then the global parities. */
REGROW_API regrow_status regrow_linear_code_local(unsigned data, unsigned groups, unsigned global_parities,
                                                  regrow_linear_code** result);
/** ISA-L's gf_gen_rs_matrix, and RAID-6. With more than three parity buffers it may not always decode. */
REGROW_API regrow_status regrow_linear_code_vandermonde(unsigned n, unsigned k, regrow_linear_code** result);
/** The matrix of zfec. */
REGROW_API regrow_status regrow_linear_code_zfec(unsigned n, unsigned k, regrow_linear_code** result);
/** Does nothing for null. */
REGROW_API void regrow_linear_code_destroy(regrow_linear_code* code);
/** All buffers. */
REGROW_API unsigned regrow_linear_code_n(const regrow_linear_code* code);
/** Data buffers. */
REGROW_API unsigned regrow_linear_code_k(const regrow_linear_code* code);
/** The w of its field. */
REGROW_API unsigned regrow_linear_code_field(const regrow_linear_code* code);

/** Overwrites the n - k parity buffers, from the k data buffers. */
REGROW_API regrow_status regrow_linear_code_encode(const regrow_linear_code* code, const uint8_t* const* data,
                                                   uint8_t* const* parity, size_t bytes);
/** Makes the transform that encoding applies. */
REGROW_API regrow_status regrow_linear_code_encoding(const regrow_linear_code* code,
                                                     regrow_transform** result);
/** Brings the n - k parity buffers up to date with a write to data buffer `index`. `change` is the old bytes
 * XOR the new ones. */
REGROW_API regrow_status regrow_linear_code_update(const regrow_linear_code* code, unsigned index,
                                                   const uint8_t* change, uint8_t* const* parity,
                                                   size_t bytes);
/** Sets *agree to 1 if the parity among all n `buffers` is that of their data, and else to 0. */
REGROW_API regrow_status regrow_linear_code_verify(const regrow_linear_code* code,
                                                   const uint8_t* const* buffers, size_t bytes, int* agree);
/** Of all n `buffers`, overwrites those in `lost`. One that is not wanted, or was not fetched, may be null.
 * Returns REGROW_UNRECOVERABLE, and writes nothing, if the others do not determine a wanted one. */
REGROW_API regrow_status regrow_linear_code_decode(const regrow_linear_code* code, uint8_t* const* buffers,
                                                   const unsigned* lost, size_t lost_count, size_t bytes);
/** Prepares a decoding once, as a transform from the `available` buffers to the `wanted` ones. */
REGROW_API regrow_status regrow_linear_code_recovery(const regrow_linear_code* code,
                                                     const unsigned* available, size_t available_count,
                                                     const unsigned* wanted, size_t wanted_count,
                                                     regrow_transform** result);
/** Lists the fewest buffers that determine those in `lost`, with none of `away`. `reads` has room for k. */
REGROW_API regrow_status regrow_linear_code_reads(const regrow_linear_code* code, const unsigned* lost,
                                                  size_t lost_count, const unsigned* away, size_t away_count,
                                                  unsigned* reads, size_t* count);

#ifdef __cplusplus
}
#endif

#endif
