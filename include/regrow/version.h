#ifndef REGROW_VERSION_H
#define REGROW_VERSION_H

/* The release that these headers belong to. A program runs with any later release of the same major. */
#define REGROW_VERSION_MAJOR 4
#define REGROW_VERSION_MINOR 0
#define REGROW_VERSION_PATCH 0

#define REGROW_JOIN_VERSION_(major, minor, patch) #major "." #minor "." #patch
#define REGROW_EXPAND_VERSION_(major, minor, patch) REGROW_JOIN_VERSION_(major, minor, patch)

/* The same as a string, such as "1.2.3". */
#define REGROW_VERSION \
  REGROW_EXPAND_VERSION_(REGROW_VERSION_MAJOR, REGROW_VERSION_MINOR, REGROW_VERSION_PATCH)

#endif
