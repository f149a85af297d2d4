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

/** Like regrow_transform_apply(), but adds into the outputs. */
REGROW_API regrow_status regrow_transform_accumulate(const regrow_transform* transform,
                                                     const uint8_t* const* inputs, uint8_t* const* outputs,
                                                     size_t bytes);

/** The columns of its matrix. */
REGROW_API size_t regrow_transform_inputs(const regrow_transform* transform);
/** The rows of its matrix. */
REGROW_API size_t regrow_transform_outputs(const regrow_transform* transform);
/** The w of its field. */
REGROW_API unsigned regrow_transform_field(const regrow_transform* transform);
/** Writes what it multiplies by. `matrix` has room for outputs * inputs elements. */
REGROW_API regrow_status regrow_transform_matrix(const regrow_transform* transform, uint32_t* matrix);

/** Makes the same map from only these inputs, in this order, with the same outputs. The parts of a transform
 * add up to the whole. */
REGROW_API regrow_status regrow_transform_part(const regrow_transform* transform, const unsigned* inputs,
                                               size_t count, regrow_transform** result);
/** For a part, lists the outputs that depend on its inputs; the others may be null when it is used. Any other
 * transform lists all. `outputs` has room for all. */
REGROW_API regrow_status regrow_transform_touched_outputs(const regrow_transform* transform,
                                                          unsigned* outputs, size_t* count);

/** Does nothing for null. */
REGROW_API void regrow_transform_destroy(regrow_transform* transform);

#ifdef __cplusplus
}
#endif

#endif
