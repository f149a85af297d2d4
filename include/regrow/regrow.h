#ifndef REGROW_REGROW_H
#define REGROW_REGROW_H

/* regrow for C99. No function aborts, prints or lets an exception out. Include this header, and not its
 * parts in c/, whose names may change. */

/* Shards, which describe and check themselves, and stores of them on disk. */
#include <regrow/c/shards.h>
#include <regrow/c/store.h>

/* Network coding for a lossy link. */
#include <regrow/c/rlnc.h>

/* The rest works on the caller's own buffers, and adds no checksums: the caller must know what is lost. The
 * objects are their namesakes in the C++ headers, whose contracts they share.
 *
 * A list of packets is an array of pointers, each to `bytes` bytes as for regrow_transform_apply(). A
 * function that makes an object leaves *result null on failure, and the object does not depend on those that
 * it was made from. A `destroy` does nothing for null, and a function that returns no status returns 0 or
 * null for a null object or for a node or slot that does not exist. Threads may share an object that is
 * const. A function that writes a list into the caller's array says how much room that needs, and writes its
 * length to *count, which is 0 on failure. Matrices go row by row. */
#include <regrow/c/code.h>
#include <regrow/c/linear_code.h>
#include <regrow/c/packets.h>
#include <regrow/c/read_plan.h>
#include <regrow/c/reed_solomon.h>
#include <regrow/c/repair.h>
#include <regrow/c/trace_plan.h>
#include <regrow/c/transform.h>
#include <regrow/c/update.h>

#endif
