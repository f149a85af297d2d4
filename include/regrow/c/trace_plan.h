#ifndef REGROW_C_TRACE_PLAN_H
#define REGROW_C_TRACE_PLAN_H

/* A part of <regrow/regrow.h>, which is the header to include. */

#include <regrow/c/reed_solomon.h>

#ifdef __cplusplus
extern "C" {
#endif

/** How to rebuild one Reed-Solomon buffer from a few bits of each byte of the others. Each helper calls
 * `send`, and the node that lost the buffer calls `rebuild`. */
typedef struct regrow_trace_plan regrow_trace_plan;

/** The buffers in `away` do not help. Returns REGROW_UNRECOVERABLE if fewer than k are left. */
REGROW_API regrow_status regrow_reed_solomon_plan_trace_repair(const regrow_reed_solomon* coder,
                                                               unsigned lost, const unsigned* away,
                                                               size_t away_count, regrow_trace_plan** result);
/** Writes the plan and its code, versioned and checksummed. */
REGROW_API regrow_status regrow_trace_plan_serialize(const regrow_trace_plan* plan, regrow_buffer* bytes);
/** Reads what regrow_trace_plan_serialize() wrote. */
REGROW_API regrow_status regrow_trace_plan_deserialize(const regrow_buffer* bytes,
                                                       regrow_trace_plan** result);
/** Does nothing for null. */
REGROW_API void regrow_trace_plan_destroy(regrow_trace_plan* plan);

/** The buffer that it rebuilds. */
REGROW_API unsigned regrow_trace_plan_lost(const regrow_trace_plan* plan);
/** The buffers that send, in rising order. The list lasts as long as the plan. */
REGROW_API const unsigned* regrow_trace_plan_helpers(const regrow_trace_plan* plan, size_t* count);
/** How many bits a helper sends for each byte of its buffer. */
REGROW_API unsigned regrow_trace_plan_bits(const regrow_trace_plan* plan);
/** Whether nothing could be saved, so that k helpers send their buffers as they are. */
REGROW_API int regrow_trace_plan_is_plain(const regrow_trace_plan* plan);
/** Why the plan is plain, or "" if it is not. The text lasts as long as the plan. */
REGROW_API const char* regrow_trace_plan_note(const regrow_trace_plan* plan);
/** The length of each message, for buffers of `bytes`. */
REGROW_API size_t regrow_trace_plan_message_bytes(const regrow_trace_plan* plan, size_t bytes);

/** Overwrites `message` with what that helper sends for its buffer. */
REGROW_API regrow_status regrow_trace_plan_send(const regrow_trace_plan* plan, unsigned helper,
                                                const uint8_t* buffer, size_t bytes, uint8_t* message,
                                                size_t message_bytes);
/** Overwrites `buffer`, from the message of each helper, in their order. */
REGROW_API regrow_status regrow_trace_plan_rebuild(const regrow_trace_plan* plan,
                                                   const regrow_buffer* messages, size_t count,
                                                   uint8_t* buffer, size_t bytes);

#ifdef __cplusplus
}
#endif

#endif
