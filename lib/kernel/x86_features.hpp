#pragma once

#include <cpuid.h>

#include "kernel/sizes.hpp"

namespace regrow::kernel {

/// What the CPU has and the operating system allows.
struct X86Features {
  bool ssse3 = false;
  bool avx2 = false;
  bool avx512 = false;  ///< F and BW.
  bool gfni = false;
};

inline X86Features detect_x86_features() {
  X86Features features;
  unsigned eax = 0;
  unsigned ebx = 0;
  unsigned ecx = 0;
  unsigned edx = 0;
  if (__get_cpuid(1, &eax, &ebx, &ecx, &edx) == 0) return features;
  features.ssse3 = (ecx & bit_SSSE3) != 0;
  if ((ecx & bit_OSXSAVE) == 0 || (ecx & bit_AVX) == 0) return features;

  // The longer registers are usable only if the operating system saves them.
  constexpr unsigned avx_state = 0x06;
  constexpr unsigned avx512_state = 0xe6;
  unsigned saved = 0;
  asm volatile("xgetbv" : "=a"(saved), "=d"(edx) : "c"(0));

  if (__get_cpuid_count(7, 0, &eax, &ebx, &ecx, &edx) == 0) return features;
  features.avx2 = (saved & avx_state) == avx_state && (ebx & bit_AVX2) != 0;
  features.avx512 = features.avx2 && (saved & avx512_state) == avx512_state && (ebx & bit_AVX512F) != 0 &&
                    (ebx & bit_AVX512BW) != 0;
  features.gfni = (ecx & bit_GFNI) != 0;
  return features;
}

/// CPUs list their caches in one of two leaves, in the same form.
inline Caches detect_x86_caches() {
  constexpr unsigned instruction_cache = 2;
  constexpr unsigned hashed_index = 4;
  Caches caches;
  for (const unsigned leaf : {4U, 0x8000001dU}) {
    unsigned eax = 0;
    unsigned ebx = 0;
    unsigned ecx = 0;
    unsigned edx = 0;
    for (unsigned i = 0; i < 8 && __get_cpuid_count(leaf, i, &eax, &ebx, &ecx, &edx) != 0 && eax % 32 != 0;
         ++i) {
      if (eax % 32 == instruction_cache) continue;
      const std::size_t ways = (ebx >> 22) + 1;
      const std::size_t lines_in_way = std::size_t{(ebx >> 12) % 1024 + 1} * (ecx + 1);
      const std::size_t bytes = ways * lines_in_way * (ebx % 4096 + 1);
      const unsigned level = (eax >> 5) % 8;
      if (level == 1) caches.first = bytes;
      if (level == 2) caches.second = bytes;
      if (level == 3) {
        caches.last = bytes;
        caches.last_is_spread = (edx & hashed_index) != 0;
      }
    }
  }
  return caches;
}

}  // namespace regrow::kernel
