#pragma once

#include <immintrin.h>

#include "kernel/byte_maps.hpp"

namespace regrow::kernel {
namespace {

// Full masks cost nothing, and stand where GCC 12 warns falsely about its own unmasked intrinsic.
struct Avx512 {
  using Vector = __m512i;
  static constexpr std::size_t bytes = 64;
  static constexpr std::size_t registers = 32;
  static constexpr bool adds_three = true;
  static constexpr MapForm form = MapForm::nibble;

  static Vector zero() { return _mm512_setzero_si512(); }
  static Vector load(const std::uint8_t* from) { return _mm512_loadu_si512(from); }
  static void store(std::uint8_t* to, Vector v) { _mm512_storeu_si512(to, v); }
  static void stream(std::uint8_t* to, Vector v) { _mm512_stream_si512(reinterpret_cast<Vector*>(to), v); }
  static void finish_streams() { _mm_sfence(); }
  static void pin([[maybe_unused]] Vector& v) {
#ifdef __AVX512F__  // The tests also build this type over a model of the instructions.
    asm volatile("" : "+v"(v));
#endif
  }

  static Vector add(Vector a, Vector b) { return _mm512_xor_si512(a, b); }
  static Vector add(Vector a, Vector b, Vector c) {
    constexpr int odd_parity = 0x96;
    return _mm512_ternarylogic_epi64(a, b, c, odd_parity);
  }
  static Vector low_nibbles(Vector v) { return _mm512_and_si512(v, _mm512_set1_epi8(0x0f)); }
  static Vector high_nibbles(Vector v) { return low_nibbles(_mm512_srli_epi16(v, 4)); }
  static Vector load_map(const std::uint8_t* map) {
    return _mm512_maskz_broadcast_i32x4(0xffff, _mm_loadu_si128(reinterpret_cast<const __m128i*>(map)));
  }
  static Vector apply(Vector map, Vector digits) { return _mm512_shuffle_epi8(map, digits); }

  static Vector even_bytes(Vector a, Vector b) {
    return _mm512_maskz_unpacklo_epi64(0xff, evens_first(a), evens_first(b));
  }
  static Vector odd_bytes(Vector a, Vector b) {
    return _mm512_maskz_unpackhi_epi64(0xff, evens_first(a), evens_first(b));
  }
  static Vector zip_low(Vector even, Vector odd) { return _mm512_unpacklo_epi8(even, odd); }
  static Vector zip_high(Vector even, Vector odd) { return _mm512_unpackhi_epi8(even, odd); }

 private:
  static Vector evens_first(Vector v) {
    constexpr long long evens = 0x0e0c0a0806040200;
    constexpr long long odds = 0x0f0d0b0907050301;
    return _mm512_shuffle_epi8(v, _mm512_set_epi64(odds, evens, odds, evens, odds, evens, odds, evens));
  }
};

}  // namespace
}  // namespace regrow::kernel
