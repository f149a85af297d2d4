#ifndef REGROW_REGROW_H
#define REGROW_REGROW_H

/* regrow for C99. No function aborts, prints or lets an exception out. */

#include <regrow/export.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef enum regrow_status {
  REGROW_OK = 0,
  REGROW_UNRECOVERABLE = 2, /* Too little survives. */
  REGROW_INVALID = 3,       /* Bad arguments, parameters or input. */
  REGROW_IO = 4,            /* The operating system refused a read or a write. */
  REGROW_CANCELLED = 5,     /* A progress callback asked to stop. */
  REGROW_NO_MEMORY = 6
} regrow_status;

/* Why this thread's latest failed call failed, or "" if none has. Never null; the text lasts until the
 * thread's next failure. */
REGROW_API const char* regrow_last_error(void);

/* Bytes. As an input it is only read, and may point anywhere. As an output it is overwritten without being
 * freed: with bytes to pass to regrow_buffer_free(), or on failure with an empty buffer. So an output must
 * not also be an input of the same call. */
typedef struct regrow_buffer {
  uint8_t* data;
  size_t size;
} regrow_buffer;

/* Frees an output and empties it. Does nothing for null or for an empty one. */
REGROW_API void regrow_buffer_free(regrow_buffer* buffer);

/* In each of the options below a member that is 0 takes its default, and where a function takes a pointer to
 * options other than regrow_code_options, null gives all the defaults. Start from {0}: `reserved` is room for
 * later members, and must be zero. */

typedef struct regrow_run_options {
  unsigned threads; /* The bytes are the same at any count. */
  /* Return 0 to cancel. Never called twice at once, but from any thread. */
  int (*progress)(void* context, uint64_t done, uint64_t total);
  void* context;
  uint64_t reserved[4];
} regrow_run_options;

typedef enum regrow_layout {
  REGROW_LAYOUT_AUTO,
  REGROW_LAYOUT_INTERLEAVED,
  REGROW_LAYOUT_DENSE
} regrow_layout;

typedef enum regrow_generator {
  REGROW_GENERATOR_AUTO,
  REGROW_GENERATOR_CAUCHY,
  REGROW_GENERATOR_JERASURE
} regrow_generator;

/* Only n and k are needed. The members are those of CodeOptions in code.hpp. */
typedef struct regrow_code_options {
  unsigned n;
  unsigned k;
  unsigned packets;
  unsigned field;
  regrow_layout layout;
  regrow_generator generator;
  unsigned r;
  unsigned lose;
  unsigned beta;
  int sampled;
  size_t packet_size;
  uint64_t reserved[4];
} regrow_code_options;

typedef enum regrow_method {
  REGROW_METHOD_AUTO,
  REGROW_METHOD_EXPLICIT,
  REGROW_METHOD_SEARCH,
  REGROW_METHOD_CONVENTIONAL
} regrow_method;

typedef struct regrow_repair_options {
  regrow_method method;
  const unsigned* skip; /* Nodes to leave unrepaired. */
  size_t skip_count;
  uint64_t seed;
  uint64_t reserved[4];
} regrow_repair_options;

/* The members are those of RepairSummary in results.hpp. */
typedef struct regrow_repair_summary {
  uint64_t lost_bytes;
  uint64_t sent_bytes;
  uint64_t control_bytes;
  uint64_t read_bytes;
  uint64_t conventional_bytes;
  double failure_probability;
  uint64_t reserved[4];
} regrow_repair_summary;

/* These six are the calls of shards.hpp, whose contracts they share. Any thread may make them. */

/* Writes code->n shards; any k restore the data. If there is no such code, `shards` is not touched. */
REGROW_API regrow_status regrow_encode(const regrow_code_options* code, const uint8_t* data, size_t size,
                                       regrow_buffer* shards, const regrow_run_options* run);

/* Restores the data from shards in any order, which may be damaged or empty. */
REGROW_API regrow_status regrow_decode(const regrow_buffer* shards, size_t count, regrow_buffer* data,
                                       const regrow_run_options* run);

/* Repair, step 1, on every node that is there: says what its shard still holds. */
REGROW_API regrow_status regrow_report(const regrow_buffer* shard, regrow_buffer* report,
                                       const regrow_run_options* run);

/* Step 2, anywhere. `summary` may be null. If some segments are beyond repair it returns
 * REGROW_UNRECOVERABLE and, unlike other failures, still writes a plan for the others. */
REGROW_API regrow_status regrow_plan(const regrow_buffer* reports, size_t count,
                                     const regrow_repair_options* options, regrow_buffer* plan,
                                     regrow_repair_summary* summary, const regrow_run_options* run);

/* Step 3, on every node that reported: writes what it broadcasts. */
REGROW_API regrow_status regrow_send(const regrow_buffer* shard, const regrow_buffer* plan,
                                     regrow_buffer* message, const regrow_run_options* run);

/* Step 4, on any node: writes its whole shard, from what it has (which may be empty) and the messages. */
REGROW_API regrow_status regrow_rebuild(const regrow_buffer* shard, unsigned node, const regrow_buffer* plan,
                                        const regrow_buffer* messages, size_t count, regrow_buffer* mended,
                                        const regrow_run_options* run);

/* A matrix over GF(2^w), prepared for multiplying packets. Immutable, so threads may share one. */
typedef struct regrow_transform regrow_transform;

/* `w` is 8, 16 or 32. `matrix` has `outputs` rows of `inputs` elements, each below 2^w, and is not needed
 * after the call. On failure *result is null. */
REGROW_API regrow_status regrow_transform_create(unsigned w, size_t outputs, size_t inputs,
                                                 const uint32_t* matrix, regrow_transform** result);

/* Overwrites output i with the sum over j of matrix[i][j] * input j, and allocates nothing. Packets hold
 * `bytes` bytes of little-endian words, at any alignment; `bytes` is a multiple of w / 8. An input whose
 * column is all zeros may be null. An output must overlap no other packet; that is not checked. On failure
 * nothing is written. */
REGROW_API regrow_status regrow_transform_apply(const regrow_transform* transform,
                                                const uint8_t* const* inputs, uint8_t* const* outputs,
                                                size_t bytes);

/* Does nothing for null. */
REGROW_API void regrow_transform_destroy(regrow_transform* transform);

#ifdef __cplusplus
}
#endif

#endif
