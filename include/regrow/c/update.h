#ifndef REGROW_C_UPDATE_H
#define REGROW_C_UPDATE_H

/* A part of <regrow/regrow.h>, which is the header to include. */

#include <regrow/c/repair.h>

#ifdef __cplusplus
extern "C" {
#endif

#ifdef __cplusplus
}
#endif

#endif
