#ifndef REGROW_C_STORE_H
#define REGROW_C_STORE_H

/* A part of <regrow/regrow.h>, which is the header to include. */

#include <regrow/c/shards.h>

#ifdef __cplusplus
extern "C" {
#endif

/* These are the calls of store.hpp, whose contracts they share. Each of `paths` is a store, a node's folder
 * or a shard. Where a call takes every file or one, a null `name` means every file. */

typedef struct regrow_encode_options {
  const char* name; /**< In the store. By default, the file's own. */
  unsigned units;   /**< Disks of a node. */
  int overwrite;    /**< Replaces a stored file of the same name. */
  uint64_t reserved[4];
} regrow_encode_options;

typedef struct regrow_file_info {
  const char* name; /**< Valid until the callback returns. */
  uint64_t size;
  uint64_t shard_bytes;
  unsigned units;
  regrow_code_options code; /**< With every choice filled in. */
  uint64_t reserved[4];
} regrow_file_info;

REGROW_API regrow_status regrow_encode_file(const regrow_code_options* code, const char* file,
                                            const char* store, const regrow_encode_options* options,
                                            const regrow_run_options* run);

REGROW_API regrow_status regrow_decode_file(const char* const* paths, size_t count, const char* output,
                                            const regrow_decode_options* options,
                                            const regrow_run_options* run);

REGROW_API regrow_status regrow_verify_store(const char* const* paths, size_t count, const char* name,
                                             regrow_health* health, const regrow_run_options* run);

/** `summary` may be null. A repair that did all it could, and not all, writes the summary too: it returns
 * REGROW_IO if a node could not be written, and else REGROW_UNRECOVERABLE. */
REGROW_API regrow_status regrow_repair_store(const char* store, const char* name,
                                             const regrow_repair_options* options,
                                             regrow_repair_summary* summary, const regrow_run_options* run);

/** Calls `visit` for each file, in the order of their names. */
REGROW_API regrow_status regrow_list_files(const char* const* paths, size_t count,
                                           void (*visit)(void* context, const regrow_file_info* file),
                                           void* context, const regrow_run_options* run);

REGROW_API regrow_status regrow_remove_file(const char* store, const char* name,
                                            const regrow_run_options* run);

/* The four steps of steps.hpp, for a node's folder. Reports, plans and messages are files. */

typedef struct regrow_step_options {
  int overwrite; /**< Replaces an existing output file. */
  int quick;     /**< For a report: trusts the packets that are there. */
  uint64_t reserved[4];
} regrow_step_options;

REGROW_API regrow_status regrow_steps_report(const char* folder, const char* report,
                                             const regrow_step_options* options,
                                             const regrow_run_options* run);

/** Like regrow_plan(), it writes a plan and returns REGROW_UNRECOVERABLE if some bytes are beyond repair. */
REGROW_API regrow_status regrow_steps_plan(const char* const* reports, size_t count, const char* plan,
                                           const regrow_repair_options* repair,
                                           const regrow_step_options* options, regrow_repair_summary* summary,
                                           const regrow_run_options* run);

REGROW_API regrow_status regrow_steps_send(const char* folder, const char* plan, const char* message,
                                           const regrow_step_options* options, const regrow_run_options* run);

REGROW_API regrow_status regrow_steps_rebuild(const char* folder, unsigned node, const char* plan,
                                              const char* const* messages, size_t count,
                                              const regrow_run_options* run);

#ifdef __cplusplus
}
#endif

#endif
