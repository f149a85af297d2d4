#ifndef REGROW_EXPORT_H
#define REGROW_EXPORT_H

/* Marks what the shared library exports. */
#define REGROW_API __attribute__((visibility("default")))

#endif
