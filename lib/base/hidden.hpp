#pragma once

// A class that is nested in a public one is exported with it, unless it has this mark. A DLL exports no such
// class.
#if defined(_WIN32)
#define REGROW_HIDDEN
#else
#define REGROW_HIDDEN __attribute__((visibility("hidden")))
#endif
