#ifndef REGROW_C_TRANSFORM_H
#define REGROW_C_TRANSFORM_H

/* A part of <regrow/regrow.h>, which is the header to include. */

#include <regrow/c/common.h>

#ifdef __cplusplus
extern "C" {
#endif

/** A matrix over GF(2^w), prepared for multiplying packets. Immutable, so threads may share one. */
typedef struct regrow_transform regrow_transform;

/** `w` is 8, 16 or 32. `matrix` has `outputs` rows of `inputs` elements, each below 2^w, and is not needed
 * after the call. On failure *result is null. */
REGROW_API regrow_status regrow_transform_create(unsigned w, size_t outputs, size_t inputs,
                                                 const uint32_t* matrix, regrow_transform** result);

/** Overwrites output i with the sum over j of matrix[i][j] * input j, and allocates nothing. Packets hold
 * `bytes` bytes of little-endian words, at any alignment; `bytes` is a multiple of w / 8. An input whose
 * column is all zeros may be null. An output must overlap no other packet; that is not checked. On failure
 * nothing is written. */
REGROW_API regrow_status regrow_transform_apply(const regrow_transform* transform,
                                                const uint8_t* const* inputs, uint8_t* const* outputs,
                                                size_t bytes);

/** Does nothing for null. */
REGROW_API void regrow_transform_destroy(regrow_transform* transform);

#ifdef __cplusplus
}
#endif

#endif
