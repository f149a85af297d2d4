#ifndef REGROW_C_SHARDS_H
#define REGROW_C_SHARDS_H

/* A part of <regrow/regrow.h>, which is the header to include. */

#include <regrow/c/repair.h>

#ifdef __cplusplus
extern "C" {
#endif

/** The numbers of RepairSummary in results.hpp, but for its counts of packets and pages. Its lists of nodes
 * are counted here. Which nodes they are, the notes and the lost ranges all go to the callbacks of
 * regrow_run_options. */
typedef struct regrow_repair_summary {
  uint64_t lost_bytes;
  uint64_t sent_bytes;
  uint64_t control_bytes;
  uint64_t read_bytes;
  uint64_t conventional_bytes;
  double failure_probability;
  uint64_t checked_bytes;
  uint64_t unchecked_bytes;
  unsigned assumed_nodes; /**< Unless it is 0, the result is not verified: repair again when all are back. */
  unsigned failed_nodes;
  int refresh_again;
  REGROW_UNNAMED union {
    uint32_t reserved[1];
    unsigned mended_nodes;
  };
} regrow_repair_summary;

typedef struct regrow_decode_options {
  const char* name; /**< Needed only where the shards are of several files. */
  uint64_t offset;
  uint64_t length; /**< By default, all that follows. */
  /** Writes zeros for lost bytes. If there are any, the call returns REGROW_UNRECOVERABLE with its output. */
  int partial;
  int overwrite; /**< Replaces an existing output file. */
  uint64_t reserved[4];
} regrow_decode_options;

typedef enum regrow_condition {
  REGROW_CONDITION_HEALTHY,
  REGROW_CONDITION_REPAIRABLE,
  REGROW_CONDITION_UNRECOVERABLE
} regrow_condition;

typedef struct regrow_health {
  regrow_condition condition; /**< The worst of the files'. */
  uint64_t files;
  uint64_t lost_packets;
  uint64_t reserved[4];
} regrow_health;

/* These are the calls of shards.hpp, whose contracts they share. Any thread may make them. */

/** Writes code->n shards; any k restore the data. If there is no such code, `shards` is not touched. */
REGROW_API regrow_status regrow_encode(const regrow_code_options* code, const uint8_t* data, size_t size,
                                       regrow_buffer* shards, const regrow_run_options* run);

/** Restores the data from shards in any order, which may be damaged or empty. */
REGROW_API regrow_status regrow_decode(const regrow_buffer* shards, size_t count, regrow_buffer* data,
                                       const regrow_run_options* run);

/** Likewise, for a range of the data or for all that survives of it. */
REGROW_API regrow_status regrow_decode_part(const regrow_buffer* shards, size_t count,
                                            const regrow_decode_options* options, regrow_buffer* data,
                                            const regrow_run_options* run);

/** Checks every packet. Damage is no failure here, unless no shard is usable at all. */
REGROW_API regrow_status regrow_verify(const regrow_buffer* shards, size_t count, regrow_health* health,
                                       const regrow_run_options* run);

/** `shards` and `repaired` both have an entry for each of the n nodes, so `count` is n; a lost shard is
 * empty. Writes the new shard of each node that changes to `repaired`, and leaves its other entries empty.
 * `summary` may be null. If some bytes are beyond repair it returns REGROW_UNRECOVERABLE, and still writes
 * what it could repair. */
REGROW_API regrow_status regrow_repair(const regrow_buffer* shards, size_t count,
                                       const regrow_repair_options* options, regrow_buffer* repaired,
                                       regrow_repair_summary* summary, const regrow_run_options* run);

/** Repair, step 1, on every node that is there: says what its shard still holds. */
REGROW_API regrow_status regrow_report(const regrow_buffer* shard, regrow_buffer* report,
                                       const regrow_run_options* run);

/** Step 2, anywhere. `summary` may be null. If some segments are beyond repair it returns
 * REGROW_UNRECOVERABLE and, unlike other failures, still writes a plan for the others. */
REGROW_API regrow_status regrow_plan(const regrow_buffer* reports, size_t count,
                                     const regrow_repair_options* options, regrow_buffer* plan,
                                     regrow_repair_summary* summary, const regrow_run_options* run);

/** Step 3, on every node that reported: writes what it broadcasts. */
REGROW_API regrow_status regrow_send(const regrow_buffer* shard, const regrow_buffer* plan,
                                     regrow_buffer* message, const regrow_run_options* run);

/** Step 4, on any node: writes its whole shard, from what it has (which may be empty) and the messages. */
REGROW_API regrow_status regrow_rebuild(const regrow_buffer* shard, unsigned node, const regrow_buffer* plan,
                                        const regrow_buffer* messages, size_t count, regrow_buffer* repaired,
                                        const regrow_run_options* run);

#ifdef __cplusplus
}
#endif

#endif
