#pragma once

#include <immintrin.h>

#include "kernel/byte_maps.hpp"

namespace regrow::kernel {
namespace {

/// The comments here hold for every vector type. Longer ones move bytes within each 16-byte lane only.
struct Ssse3 {
  using Vector = __m128i;
  static constexpr std::size_t bytes = 16;
  static constexpr std::size_t registers = 16;
  static constexpr bool adds_three = false;  ///< Whether add() also takes three vectors.
  static constexpr MapForm form = MapForm::nibble;

  static Vector zero() { return _mm_setzero_si128(); }
  static Vector load(const std::uint8_t* from) {
    return _mm_loadu_si128(reinterpret_cast<const Vector*>(from));
  }
  static void store(std::uint8_t* to, Vector v) { _mm_storeu_si128(reinterpret_cast<Vector*>(to), v); }
  /// An aligned store past the cache; other threads may not see it until finish_streams().
  static void stream(std::uint8_t* to, Vector v) { _mm_stream_si128(reinterpret_cast<Vector*>(to), v); }
  static void finish_streams() { _mm_sfence(); }
  /// Makes the compiler have the value in a register at this point.
  static void pin(Vector& v) { asm volatile("" : "+x"(v)); }

  static Vector add(Vector a, Vector b) { return _mm_xor_si128(a, b); }
  static Vector low_nibbles(Vector v) { return _mm_and_si128(v, _mm_set1_epi8(0x0f)); }
  static Vector high_nibbles(Vector v) { return low_nibbles(_mm_srli_epi16(v, 4)); }
  static Vector load_map(const std::uint8_t* map) { return load(map); }
  static Vector apply(Vector map, Vector digits) { return _mm_shuffle_epi8(map, digits); }

  /// Every other byte of `a`, then of `b`. The two zips give `a` and `b` back from the two results.
  static Vector even_bytes(Vector a, Vector b) { return _mm_unpacklo_epi64(evens_first(a), evens_first(b)); }
  static Vector odd_bytes(Vector a, Vector b) { return _mm_unpackhi_epi64(evens_first(a), evens_first(b)); }
  static Vector zip_low(Vector even, Vector odd) { return _mm_unpacklo_epi8(even, odd); }
  static Vector zip_high(Vector even, Vector odd) { return _mm_unpackhi_epi8(even, odd); }

 private:
  static Vector evens_first(Vector v) {
    return _mm_shuffle_epi8(v, _mm_set_epi64x(0x0f0d0b0907050301, 0x0e0c0a0806040200));
  }
};

}  // namespace
}  // namespace regrow::kernel
