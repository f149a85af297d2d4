#ifndef REGROW_C_READ_PLAN_H
#define REGROW_C_READ_PLAN_H

/* A part of <regrow/regrow.h>, which is the header to include. */

#include <regrow/c/repair.h>

#ifdef __cplusplus
extern "C" {
#endif

/** What to fetch for some wanted packets, and how to make them from that. */
typedef struct regrow_read_plan regrow_read_plan;

typedef struct regrow_slot_run {
  unsigned node;
  unsigned first_slot;
  unsigned slots;
} regrow_slot_run;

/** Each wanted place means that packet as it was first encoded. Returns REGROW_UNRECOVERABLE, naming a
 * packet, if the survivors do not determine them all. */
REGROW_API regrow_status regrow_plan_read(const regrow_inventory* inventory, const regrow_place* wanted,
                                          size_t count, regrow_read_plan** result);
REGROW_API void regrow_read_plan_destroy(regrow_read_plan* plan);
/** The packets to fetch in rising order, one by one or as runs of slots. A list lasts as long as its plan,
 * and its length is written to *count. */
REGROW_API const regrow_place* regrow_read_plan_reads(const regrow_read_plan* plan, size_t* count);
REGROW_API const regrow_slot_run* regrow_read_plan_runs(const regrow_read_plan* plan, size_t* count);
/** Overwrites the wanted packets, from one fetched packet for each read. It serves any range of their bytes.
 */
REGROW_API regrow_status regrow_read_plan_apply(const regrow_read_plan* plan, const uint8_t* const* fetched,
                                                uint8_t* const* wanted, size_t bytes);

#ifdef __cplusplus
}
#endif

#endif
