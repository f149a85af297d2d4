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
  void* context; /* For all three callbacks. */
  /* Told, in words for a person, that the call waits for another, and each of its notes when it ends. */
  void (*note)(void* context, const char* text);
  /* Told each range of a file's bytes that a verify, a repair, a plan or a partial decode found lost. */
  void (*lost)(void* context, const char* name, uint64_t offset, uint64_t length);
  uint64_t reserved[2];
} regrow_run_options;

typedef enum regrow_layout {
  REGROW_LAYOUT_AUTO,
  REGROW_LAYOUT_INTERLEAVED,
  REGROW_LAYOUT_DENSE,
  REGROW_LAYOUT_LAYERED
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
  REGROW_METHOD_CONVENTIONAL,
  REGROW_METHOD_EXACT
} regrow_method;

typedef struct regrow_repair_options {
  regrow_method method;
  const unsigned* skip; /* Nodes to leave unrepaired. */
  size_t skip_count;
  uint64_t seed;
  int refresh; /* Also turns searched packets back into the originals. */
  int quick;   /* Trusts the packets that are there, and checks only those that are read. */
  int dry_run; /* Stops at the summary, and writes nothing. */
  uint64_t reserved[2];
} regrow_repair_options;

/* The members are those of RepairSummary in results.hpp. */
typedef struct regrow_repair_summary {
  uint64_t lost_bytes;
  uint64_t sent_bytes;
  uint64_t control_bytes;
  uint64_t read_bytes;
  uint64_t conventional_bytes;
  double failure_probability;
  uint64_t checked_bytes;
  uint64_t unchecked_bytes;
  unsigned assumed_nodes; /* How many there are, as for failed_nodes. */
  unsigned failed_nodes;
  int refresh_again;
  uint32_t reserved[1];
} regrow_repair_summary;

typedef struct regrow_decode_options {
  const char* name; /* Needed only where the shards are of several files. */
  uint64_t offset;
  uint64_t length; /* By default, all that follows. */
  /* Writes zeros for lost bytes. If there are any, the call returns REGROW_UNRECOVERABLE with its output. */
  int partial;
  int overwrite; /* Replaces an existing output file. */
  uint64_t reserved[4];
} regrow_decode_options;

typedef enum regrow_condition {
  REGROW_CONDITION_HEALTHY,
  REGROW_CONDITION_REPAIRABLE,
  REGROW_CONDITION_UNRECOVERABLE
} regrow_condition;

typedef struct regrow_health {
  regrow_condition condition; /* The worst of the files'. */
  uint64_t files;
  uint64_t lost_packets;
  uint64_t reserved[4];
} regrow_health;

/* These are the calls of shards.hpp, whose contracts they share. Any thread may make them. */

/* Writes code->n shards; any k restore the data. If there is no such code, `shards` is not touched. */
REGROW_API regrow_status regrow_encode(const regrow_code_options* code, const uint8_t* data, size_t size,
                                       regrow_buffer* shards, const regrow_run_options* run);

/* Restores the data from shards in any order, which may be damaged or empty. */
REGROW_API regrow_status regrow_decode(const regrow_buffer* shards, size_t count, regrow_buffer* data,
                                       const regrow_run_options* run);

/* Likewise, for a range of the data or for all that survives of it. */
REGROW_API regrow_status regrow_decode_part(const regrow_buffer* shards, size_t count,
                                            const regrow_decode_options* options, regrow_buffer* data,
                                            const regrow_run_options* run);

/* Checks every packet. Damage is no failure here, unless no shard is usable at all. */
REGROW_API regrow_status regrow_verify(const regrow_buffer* shards, size_t count, regrow_health* health,
                                       const regrow_run_options* run);

/* `shards` and `repaired` both have an entry for each of the n nodes; a lost shard is empty. Writes the new
 * shard of each node that changes to `repaired`, and leaves its other entries empty. `summary` may be null.
 * If some bytes are beyond repair it returns REGROW_UNRECOVERABLE, and still writes what it could repair. */
REGROW_API regrow_status regrow_repair(const regrow_buffer* shards, size_t count,
                                       const regrow_repair_options* options, regrow_buffer* repaired,
                                       regrow_repair_summary* summary, const regrow_run_options* run);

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
                                        const regrow_buffer* messages, size_t count, regrow_buffer* repaired,
                                        const regrow_run_options* run);

/* These are the calls of store.hpp, whose contracts they share. Each of `paths` is a store, a node's folder
 * or a shard. Where a call takes every file or one, a null `name` means every file. */

typedef struct regrow_encode_options {
  const char* name; /* In the store. By default, the file's own. */
  unsigned units;   /* Disks of a node. */
  int overwrite;    /* Replaces a stored file of the same name. */
  uint64_t reserved[4];
} regrow_encode_options;

typedef struct regrow_file_info {
  const char* name; /* Valid until the callback returns. */
  uint64_t size;
  uint64_t shard_bytes;
  unsigned units;
  regrow_code_options code; /* With every choice filled in. */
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

/* `summary` may be null. A repair that did all it could, and not all, writes the summary too: it returns
 * REGROW_IO if a node could not be written, and else REGROW_UNRECOVERABLE. */
REGROW_API regrow_status regrow_repair_store(const char* store, const char* name,
                                             const regrow_repair_options* options,
                                             regrow_repair_summary* summary, const regrow_run_options* run);

/* Calls `visit` for each file, in the order of their names. */
REGROW_API regrow_status regrow_list_files(const char* const* paths, size_t count,
                                           void (*visit)(void* context, const regrow_file_info* file),
                                           void* context, const regrow_run_options* run);

REGROW_API regrow_status regrow_remove_file(const char* store, const char* name,
                                            const regrow_run_options* run);

/* The four steps of steps.hpp, for a node's folder. Reports, plans and messages are files. */

typedef struct regrow_step_options {
  int overwrite; /* Replaces an existing output file. */
  int quick;     /* For a report: trusts the packets that are there. */
  uint64_t reserved[4];
} regrow_step_options;

REGROW_API regrow_status regrow_steps_report(const char* folder, const char* report,
                                             const regrow_step_options* options,
                                             const regrow_run_options* run);

/* Like regrow_plan(), it writes a plan and returns REGROW_UNRECOVERABLE if some bytes are beyond repair. */
REGROW_API regrow_status regrow_steps_plan(const char* const* reports, size_t count, const char* plan,
                                           const regrow_repair_options* repair,
                                           const regrow_step_options* options, regrow_repair_summary* summary,
                                           const regrow_run_options* run);

REGROW_API regrow_status regrow_steps_send(const char* folder, const char* plan, const char* message,
                                           const regrow_step_options* options, const regrow_run_options* run);

REGROW_API regrow_status regrow_steps_rebuild(const char* folder, unsigned node, const char* plan,
                                              const char* const* messages, size_t count,
                                              const regrow_run_options* run);

/* Network coding for packets: the objects of rlnc.hpp, whose contracts they share. Each serves one thread at
 * a time. On failure a `create` leaves *result null, and a `destroy` does nothing for null. */

typedef struct regrow_rlnc_options {
  size_t symbols; /* Of a generation. This and symbol_size are needed. */
  size_t symbol_size;
  unsigned field;
  int mixtures_only; /* Sends no symbol as it is. */
  uint64_t seed;     /* Senders or relays that serve the same receiver need different ones. */
  uint64_t reserved[4];
} regrow_rlnc_options;

typedef struct regrow_rlnc_packet_info {
  size_t symbols;
  size_t symbol_size;
  unsigned field;
  uint32_t generation;
  size_t size; /* Bytes of data in the generation. */
  uint64_t reserved[4];
} regrow_rlnc_packet_info;

/* Returns REGROW_INVALID unless this is a whole and undamaged packet. */
REGROW_API regrow_status regrow_rlnc_inspect(const uint8_t* packet, size_t size,
                                             regrow_rlnc_packet_info* info);

/* A `write` fills `buffer` with as many new packets as fit, and gives their number. An `add` says whether the
 * packet was new; it returns REGROW_INVALID for one that is short, damaged or foreign, which harms nothing.
 * `packets` and `is_new` may be null. The functions that return no status return 0 for null. */

typedef struct regrow_rlnc_encoder regrow_rlnc_encoder;

REGROW_API regrow_status regrow_rlnc_encoder_create(const regrow_rlnc_options* options,
                                                    regrow_rlnc_encoder** result);
REGROW_API void regrow_rlnc_encoder_destroy(regrow_rlnc_encoder* encoder);
REGROW_API size_t regrow_rlnc_encoder_packet_size(const regrow_rlnc_encoder* encoder);
/* Borrows `data`. */
REGROW_API regrow_status regrow_rlnc_encoder_reset(regrow_rlnc_encoder* encoder, const uint8_t* data,
                                                   size_t size, uint32_t generation);
REGROW_API regrow_status regrow_rlnc_encoder_write(regrow_rlnc_encoder* encoder, uint8_t* buffer, size_t size,
                                                   size_t* packets);

typedef struct regrow_rlnc_recoder regrow_rlnc_recoder;

REGROW_API regrow_status regrow_rlnc_recoder_create(const regrow_rlnc_options* options,
                                                    regrow_rlnc_recoder** result);
REGROW_API void regrow_rlnc_recoder_destroy(regrow_rlnc_recoder* recoder);
REGROW_API size_t regrow_rlnc_recoder_packet_size(const regrow_rlnc_recoder* recoder);
REGROW_API regrow_status regrow_rlnc_recoder_reset(regrow_rlnc_recoder* recoder, uint32_t generation);
REGROW_API regrow_status regrow_rlnc_recoder_add(regrow_rlnc_recoder* recoder, const uint8_t* packet,
                                                 size_t size, int* is_new);
REGROW_API size_t regrow_rlnc_recoder_rank(const regrow_rlnc_recoder* recoder);
REGROW_API regrow_status regrow_rlnc_recoder_write(regrow_rlnc_recoder* recoder, uint8_t* buffer, size_t size,
                                                   size_t* packets);

typedef struct regrow_rlnc_decoder regrow_rlnc_decoder;

REGROW_API regrow_status regrow_rlnc_decoder_create(const regrow_rlnc_options* options,
                                                    regrow_rlnc_decoder** result);
REGROW_API void regrow_rlnc_decoder_destroy(regrow_rlnc_decoder* decoder);
/* Borrows `output`. */
REGROW_API regrow_status regrow_rlnc_decoder_reset(regrow_rlnc_decoder* decoder, uint8_t* output, size_t size,
                                                   uint32_t generation);
REGROW_API regrow_status regrow_rlnc_decoder_add(regrow_rlnc_decoder* decoder, const uint8_t* packet,
                                                 size_t size, int* is_new);
REGROW_API size_t regrow_rlnc_decoder_rank(const regrow_rlnc_decoder* decoder);
/* Bytes of data in the generation; 0 until a packet has said. */
REGROW_API size_t regrow_rlnc_decoder_size(const regrow_rlnc_decoder* decoder);
REGROW_API int regrow_rlnc_decoder_ready(const regrow_rlnc_decoder* decoder, size_t symbol);
REGROW_API int regrow_rlnc_decoder_complete(const regrow_rlnc_decoder* decoder);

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
