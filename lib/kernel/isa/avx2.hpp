#pragma once

#include <immintrin.h>

#include "kernel/byte_maps.hpp"

namespace regrow::kernel {
namespace {

struct Avx2 {
  using Vector = __m256i;
  static constexpr std::size_t bytes = 32;
  static constexpr std::size_t registers = 16;
  static constexpr bool adds_three = false;
  static constexpr MapForm form = MapForm::nibble;

  static Vector zero() { return _mm256_setzero_si256(); }
  static Vector load(const std::uint8_t* from) {
    return _mm256_loadu_si256(reinterpret_cast<const Vector*>(from));
  }
  static void store(std::uint8_t* to, Vector v) { _mm256_storeu_si256(reinterpret_cast<Vector*>(to), v); }
  static void stream(std::uint8_t* to, Vector v) { _mm256_stream_si256(reinterpret_cast<Vector*>(to), v); }
  static void finish_streams() { _mm_sfence(); }
  static void pin([[maybe_unused]] Vector& v) {
#ifdef __AVX2__  // The tests also build this type over a model of the instructions.
    asm volatile("" : "+x"(v));
#endif
  }

  static Vector add(Vector a, Vector b) { return _mm256_xor_si256(a, b); }
  static Vector low_nibbles(Vector v) { return _mm256_and_si256(v, _mm256_set1_epi8(0x0f)); }
  static Vector high_nibbles(Vector v) { return low_nibbles(_mm256_srli_epi16(v, 4)); }
  static Vector load_map(const std::uint8_t* map) {
    return _mm256_broadcastsi128_si256(_mm_loadu_si128(reinterpret_cast<const __m128i*>(map)));
  }
  static Vector apply(Vector map, Vector digits) { return _mm256_shuffle_epi8(map, digits); }

  static Vector even_bytes(Vector a, Vector b) {
    return _mm256_unpacklo_epi64(evens_first(a), evens_first(b));
  }
  static Vector odd_bytes(Vector a, Vector b) {
    return _mm256_unpackhi_epi64(evens_first(a), evens_first(b));
  }
  static Vector zip_low(Vector even, Vector odd) { return _mm256_unpacklo_epi8(even, odd); }
  static Vector zip_high(Vector even, Vector odd) { return _mm256_unpackhi_epi8(even, odd); }

 private:
  static Vector evens_first(Vector v) {
    constexpr long long evens = 0x0e0c0a0806040200;
    constexpr long long odds = 0x0f0d0b0907050301;
    return _mm256_shuffle_epi8(v, _mm256_set_epi64x(odds, evens, odds, evens));
  }
};

}  // namespace
}  // namespace regrow::kernel
