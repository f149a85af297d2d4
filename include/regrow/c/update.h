#ifndef REGROW_C_UPDATE_H
#define REGROW_C_UPDATE_H

/* A part of <regrow/regrow.h>, which is the header to include. */

#include <regrow/c/repair.h>
#include <regrow/c/transform.h>

#ifdef __cplusplus
extern "C" {
#endif

/** Which packets a write to some source packets changes, and how. */
typedef struct regrow_update_plan regrow_update_plan;

/** Prepares writes to these source packets, for all nodes, whether their packets are fresh or repaired. */
REGROW_API regrow_status regrow_plan_update(const regrow_inventory* inventory, const unsigned* source_packets,
                                            size_t count, regrow_update_plan** result);
/** Does nothing for null. */
REGROW_API void regrow_update_plan_destroy(regrow_update_plan* plan);
/** The packets to fetch and rewrite, in rising order. The list lasts as long as the plan. */
REGROW_API const regrow_place* regrow_update_plan_writes(const regrow_update_plan* plan, size_t* count);
/** Changes those `packets` in place. `changes` has the old bytes XOR the new ones of each source packet. */
REGROW_API regrow_status regrow_update_plan_apply(const regrow_update_plan* plan,
                                                  const uint8_t* const* changes, uint8_t* const* packets,
                                                  size_t bytes);
/** Makes the transform from the changes to what must be XORed into each of those packets. */
REGROW_API regrow_status regrow_update_plan_transform(const regrow_update_plan* plan,
                                                      regrow_transform** result);

/** Prepares and makes one write, on one node. `stored` has a pointer for each of its slots. */
REGROW_API regrow_status regrow_update_packets(const regrow_inventory* inventory, unsigned node,
                                               unsigned source_packet, const uint8_t* change,
                                               uint8_t* const* stored, size_t bytes);

#ifdef __cplusplus
}
#endif

#endif
