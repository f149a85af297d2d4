#ifndef REGROW_C_READ_PLAN_H
#define REGROW_C_READ_PLAN_H

/* A part of <regrow/regrow.h>, which is the header to include. */

#include <regrow/c/repair.h>
#include <regrow/c/transform.h>

#ifdef __cplusplus
extern "C" {
#endif

/** What to fetch for some wanted packets, and how to make them from that. */
typedef struct regrow_read_plan regrow_read_plan;

/* Qt defines `slots` as a macro. */
#pragma push_macro("slots")
#undef slots

/** Consecutive slots of one node. */
typedef struct regrow_slot_run {
  unsigned node;       /**< Whose they are. */
  unsigned first_slot; /**< The lowest of them. */
  unsigned slots;      /**< How many they are. */
} regrow_slot_run;

#pragma pop_macro("slots")

/** run->slots, for a program in which that word is a macro. */
REGROW_API unsigned regrow_slot_run_count(const regrow_slot_run* run);

/** Each wanted place means that packet as it was first encoded. Returns REGROW_UNRECOVERABLE, naming a
 * packet, if the survivors do not determine them all. */
REGROW_API regrow_status regrow_plan_read(const regrow_inventory* inventory, const regrow_place* wanted,
                                          size_t count, regrow_read_plan** result);
/** Likewise, but keeps the total cost of the reads low. `costs` has the cost of one packet of each of the
 * `cost_count` = n nodes, as in ReadOptions (read_plan.hpp). */
REGROW_API regrow_status regrow_plan_read_with_costs(const regrow_inventory* inventory,
                                                     const regrow_place* wanted, size_t count,
                                                     const double* costs, size_t cost_count,
                                                     regrow_read_plan** result);
/** Takes NULL too. */
REGROW_API void regrow_read_plan_destroy(regrow_read_plan* plan);
/** The packets to fetch in rising order. The list lasts as long as its plan, and its length is written to
 * *count. */
REGROW_API const regrow_place* regrow_read_plan_reads(const regrow_read_plan* plan, size_t* count);
/** Likewise, as runs of slots. */
REGROW_API const regrow_slot_run* regrow_read_plan_runs(const regrow_read_plan* plan, size_t* count);
/** What regrow_read_plan_apply applies, as a transform that the caller destroys. */
REGROW_API regrow_status regrow_read_plan_transform(const regrow_read_plan* plan, regrow_transform** result);
/** Overwrites the wanted packets, from one fetched packet for each read. It serves any range of their bytes.
 */
REGROW_API regrow_status regrow_read_plan_apply(const regrow_read_plan* plan, const uint8_t* const* fetched,
                                                uint8_t* const* wanted, size_t bytes);

#ifdef __cplusplus
}
#endif

#endif
