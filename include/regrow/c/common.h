#ifndef REGROW_C_COMMON_H
#define REGROW_C_COMMON_H

/* A part of <regrow/regrow.h>, which is the header to include. */

#include <regrow/export.h>
#include <stddef.h>
#include <stdint.h>

/* A member that was added after its struct's release shares the room of `reserved`, in an unnamed union. That
 * keeps the struct's size, and every program that names `reserved`. Unnamed members are C11; with this mark,
 * GCC and Clang take them in strict C99 and C++ too. */
#ifdef __GNUC__
#define REGROW_UNNAMED __extension__
#else
#define REGROW_UNNAMED
#endif

#ifdef __cplusplus
extern "C" {
#endif

typedef enum regrow_status {
  REGROW_OK = 0,
  REGROW_UNRECOVERABLE = 2, /**< Too little survives. */
  REGROW_INVALID = 3,       /**< Bad arguments, parameters or input. */
  REGROW_IO = 4,            /**< The operating system refused a read or a write. */
  REGROW_CANCELLED = 5,     /**< A progress callback asked to stop. */
  REGROW_NO_MEMORY = 6
} regrow_status;

/** Why this thread's latest failed call failed, or "" if none has. Never null; the text lasts until the
 * thread's next failure. */
REGROW_API const char* regrow_last_error(void);

/** Bytes. As an input it is only read, and may point anywhere. As an output it is overwritten without being
 * freed: with bytes to pass to regrow_buffer_free(), or on failure with an empty buffer. So an output must
 * not also be an input of the same call. */
typedef struct regrow_buffer {
  uint8_t* data;
  size_t size;
} regrow_buffer;

/** Frees an output and empties it. Does nothing for null or for an empty one. */
REGROW_API void regrow_buffer_free(regrow_buffer* buffer);

/* In every struct of options a member that is 0 takes its default, and where a function takes a pointer to
 * options other than regrow_code_options, null gives all the defaults. Start from {0}: `reserved` is room for
 * later members, and must be zero. */

typedef enum regrow_node_outcome {
  REGROW_NODE_MENDED,  /**< It writes something, or would in a plan or a dry run. */
  REGROW_NODE_ASSUMED, /**< It was away, and is taken to hold the packets that it was first given. */
  REGROW_NODE_FAILED   /**< It could not be written or read. The notes say why. */
} regrow_node_outcome;

typedef struct regrow_run_options {
  unsigned threads; /**< The bytes are the same at any count. */
  /** Return 0 to cancel. Never called twice at once, but from any thread. */
  int (*progress)(void* context, uint64_t done, uint64_t total);
  void* context; /**< For all the callbacks. */
  /** Told, in words for a person, that the call waits for another, and each of its notes when it ends. */
  void (*note)(void* context, const char* text);
  /** Told each range of a file's bytes that a verify, a repair, a plan or a partial decode found lost. */
  void (*lost)(void* context, const char* name, uint64_t offset, uint64_t length);
  REGROW_UNNAMED union {
    uint64_t reserved[2];
    REGROW_UNNAMED struct {
      /** Told each node that a repair's summary counts, in rising order for each outcome. */
      void (*node)(void* context, unsigned node, regrow_node_outcome outcome);
      uint64_t still_reserved[1];
    };
  };
} regrow_run_options;

#ifdef __cplusplus
}
#endif

#endif
