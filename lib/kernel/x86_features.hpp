#pragma once

#include <cpuid.h>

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

  // Wide registers are usable only if the operating system saves them.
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

inline bool is_ice_lake_xeon() {
  constexpr unsigned family_and_model = 0x0fff0ff0;
  constexpr unsigned family_6_model_106 = 0x000606a0;
  unsigned signature = 0;
  unsigned unused = 0;
  return __get_cpuid(1, &signature, &unused, &unused, &unused) != 0 &&
         (signature & family_and_model) == family_6_model_106;
}

}  // namespace regrow::kernel
