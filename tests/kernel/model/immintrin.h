#pragma once

// Stands in for the compiler's header, with SIMDe's portable model of the same intrinsics.
#define SIMDE_ENABLE_NATIVE_ALIASES
#include <simde/x86/avx512.h>
#include <simde/x86/gfni.h>

#include <cstdint>
#include <stdexcept>

// SIMDe has no streaming store of this size. The real one faults unless it is aligned.
#undef _mm512_stream_si512
#define _mm512_stream_si512 regrow_model_stream
inline void regrow_model_stream(void* to, simde__m512i vector) {
  if (reinterpret_cast<std::uintptr_t>(to) % sizeof vector != 0)
    throw std::logic_error("a misaligned stream");
  simde_mm512_storeu_si512(to, vector);
}
