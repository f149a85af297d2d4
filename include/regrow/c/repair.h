#ifndef REGROW_C_REPAIR_H
#define REGROW_C_REPAIR_H

/* A part of <regrow/regrow.h>, which is the header to include. */

#include <regrow/c/code.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef enum regrow_method {
  REGROW_METHOD_AUTO,
  REGROW_METHOD_EXPLICIT,
  REGROW_METHOD_SEARCH,
  REGROW_METHOD_CONVENTIONAL,
  REGROW_METHOD_EXACT
} regrow_method;

typedef struct regrow_repair_options {
  regrow_method method;
  const unsigned* skip; /**< Nodes to leave unrepaired. */
  size_t skip_count;
  uint64_t seed;
  int refresh; /**< Also turns searched packets back into the originals. */
  int quick;   /**< Trusts the packets that are there, and checks only those that are read. */
  int dry_run; /**< Stops at the summary, and writes nothing. */
  REGROW_UNNAMED union {
    uint64_t reserved[2];
    REGROW_UNNAMED struct {
      const unsigned* away; /**< Nodes that neither send nor are repaired. */
      unsigned away_count;
      uint32_t still_reserved[1];
    };
  };
} regrow_repair_options;

/** Says which packets are lost, and what the others hold. A searched repair changes that, so keep the
 * inventory with the packets, as the report of each node. */
typedef struct regrow_inventory regrow_inventory;

typedef struct regrow_place {
  unsigned node;
  unsigned slot;
} regrow_place;

/** As freshly encoded, with nothing lost. */
REGROW_API regrow_status regrow_inventory_create(const regrow_code* code, regrow_inventory** result);
REGROW_API regrow_status regrow_inventory_copy(const regrow_inventory* inventory, regrow_inventory** result);
/** A node that has no report, or an empty one, is lost. */
REGROW_API regrow_status regrow_inventory_from_reports(const regrow_buffer* reports, size_t count,
                                                       regrow_inventory** result);
REGROW_API void regrow_inventory_destroy(regrow_inventory* inventory);
REGROW_API regrow_status regrow_inventory_node_report(const regrow_inventory* inventory, unsigned node,
                                                      regrow_buffer* report);
/** Makes a code that equals the inventory's. */
REGROW_API regrow_status regrow_inventory_code(const regrow_inventory* inventory, regrow_code** result);
REGROW_API regrow_status regrow_inventory_lose(regrow_inventory* inventory, unsigned node, unsigned slot);
REGROW_API regrow_status regrow_inventory_lose_node(regrow_inventory* inventory, unsigned node);
/** Marks a packet as present, and as it was first encoded. */
REGROW_API regrow_status regrow_inventory_restore(regrow_inventory* inventory, unsigned node, unsigned slot);
REGROW_API int regrow_inventory_is_lost(const regrow_inventory* inventory, unsigned node, unsigned slot);
REGROW_API int regrow_inventory_is_original(const regrow_inventory* inventory, unsigned node, unsigned slot);
/** Everything can be read and repaired if this is the code's source packets. */
REGROW_API regrow_status regrow_inventory_rank(const regrow_inventory* inventory, unsigned* rank);

/** A checked repair. Each sender calls `send`, each receiver calls `rebuild` with all that was sent, and then
 * `apply` records the new packets in the inventory. */
typedef struct regrow_repair_plan regrow_repair_plan;

/** Plans the repair of every lost or weak packet. Nodes that are away take no part, and the plan is verified
 * against what the inventory says that they hold. Of `run` it uses `progress`, `note` and `node`. */
REGROW_API regrow_status regrow_plan_repair(const regrow_inventory* inventory,
                                            const regrow_repair_options* options, regrow_repair_plan** result,
                                            const regrow_run_options* run);
REGROW_API regrow_status regrow_repair_plan_serialize(const regrow_repair_plan* plan, regrow_buffer* bytes);
REGROW_API regrow_status regrow_repair_plan_deserialize(const regrow_buffer* bytes,
                                                        regrow_repair_plan** result);
REGROW_API void regrow_repair_plan_destroy(regrow_repair_plan* plan);
/** These lists rise. Each lasts as long as its plan, and its length is written to *count. */
REGROW_API const unsigned* regrow_repair_plan_senders(const regrow_repair_plan* plan, size_t* count);
REGROW_API const unsigned* regrow_repair_plan_receivers(const regrow_repair_plan* plan, size_t* count);
REGROW_API const unsigned* regrow_repair_plan_slots_read_to_send(const regrow_repair_plan* plan,
                                                                 unsigned node, size_t* count);
REGROW_API const unsigned* regrow_repair_plan_slots_rebuilt(const regrow_repair_plan* plan, unsigned node,
                                                            size_t* count);
/** The nodes that are away or skipped, and of which the inventory held nothing. If there are any, the plan is
 * not verified, so plan again when they are back. */
REGROW_API const unsigned* regrow_repair_plan_assumed_nodes(const regrow_repair_plan* plan, size_t* count);
/** The broadcasts of one node, those of all nodes, and what Reed-Solomon repair would send. */
REGROW_API unsigned regrow_repair_plan_packets_sent_by(const regrow_repair_plan* plan, unsigned node);
REGROW_API unsigned regrow_repair_plan_sent_packets(const regrow_repair_plan* plan);
REGROW_API unsigned regrow_repair_plan_conventional_packets(const regrow_repair_plan* plan);
/** 0 if every set of nodes was checked; else a bound on the chance that a given set of k cannot decode. */
REGROW_API double regrow_repair_plan_failure_probability(const regrow_repair_plan* plan);
/** Makes a code that equals the plan's. */
REGROW_API regrow_status regrow_repair_plan_code(const regrow_repair_plan* plan, regrow_code** result);
/** Whether the plan uses this method, for any of its packets. */
REGROW_API int regrow_repair_plan_uses_method(const regrow_repair_plan* plan, regrow_method method);
/** Returns 1, and sets *slot, if that one of the node's broadcasts is byte for byte the packet of a slot. */
REGROW_API int regrow_repair_plan_slot_sent_unchanged(const regrow_repair_plan* plan, unsigned node,
                                                      unsigned broadcast, unsigned* slot);
/** Writes what `send` multiplies by: a row for each of the node's broadcasts, and a column for each slot. */
REGROW_API regrow_status regrow_repair_plan_send_matrix(const regrow_repair_plan* plan, unsigned node,
                                                        uint32_t* matrix);
/** Writes what `rebuild` multiplies by: a row for each rebuilt slot, a column for each broadcast of all
 * senders, and then one for each of the node's own slots. */
REGROW_API regrow_status regrow_repair_plan_rebuild_matrix(const regrow_repair_plan* plan, unsigned node,
                                                           uint32_t* matrix);
/** Whether the node holds what it held when the plan was made, which `send` and `rebuild` cannot tell. */
REGROW_API int regrow_repair_plan_fits(const regrow_repair_plan* plan, const regrow_inventory* inventory,
                                       unsigned node);
/** Overwrites the node's broadcasts. `stored` has a pointer for each slot, which may be null if it is not
 * read. */
REGROW_API regrow_status regrow_repair_plan_send(const regrow_repair_plan* plan, unsigned node,
                                                 const uint8_t* const* stored, uint8_t* const* broadcasts,
                                                 size_t bytes);
/** Overwrites the node's rebuilt slots in `stored`, which has a pointer for each slot. `broadcasts` are those
 * of all the senders, in their order. */
REGROW_API regrow_status regrow_repair_plan_rebuild(const regrow_repair_plan* plan, unsigned node,
                                                    const uint8_t* const* broadcasts, uint8_t* const* stored,
                                                    size_t bytes);
/** Records what every node, or one node, has rebuilt. It changes nothing unless the plan fits those nodes. */
REGROW_API regrow_status regrow_repair_plan_apply(const regrow_repair_plan* plan,
                                                  regrow_inventory* inventory);
REGROW_API regrow_status regrow_repair_plan_apply_node(const regrow_repair_plan* plan,
                                                       regrow_inventory* inventory, unsigned node);

#ifdef __cplusplus
}
#endif

#endif
