#pragma once

#include <arm_neon.h>

#include "kernel/byte_maps.hpp"

namespace regrow::kernel {
namespace {

struct Neon {
  using Vector = uint8x16_t;
  static constexpr std::size_t bytes = 16;
  static constexpr std::size_t registers = 32;
  static constexpr bool adds_three = false;
  static constexpr MapForm form = MapForm::nibble;

  static Vector zero() { return vdupq_n_u8(0); }
  static Vector load(const std::uint8_t* from) { return vld1q_u8(from); }
  static void store(std::uint8_t* to, Vector v) { vst1q_u8(to, v); }
  static void stream(std::uint8_t* to, Vector v) { store(to, v); }
  static void finish_streams() {}
  static void pin(Vector& v) { asm volatile("" : "+w"(v)); }

  static Vector add(Vector a, Vector b) { return veorq_u8(a, b); }
  static Vector low_nibbles(Vector v) { return vandq_u8(v, vdupq_n_u8(0x0f)); }
  static Vector high_nibbles(Vector v) { return vshrq_n_u8(v, 4); }
  static Vector load_map(const std::uint8_t* map) { return load(map); }
  static Vector apply(Vector map, Vector digits) { return vqtbl1q_u8(map, digits); }

  static Vector even_bytes(Vector a, Vector b) { return vuzp1q_u8(a, b); }
  static Vector odd_bytes(Vector a, Vector b) { return vuzp2q_u8(a, b); }
  static Vector zip_low(Vector even, Vector odd) { return vzip1q_u8(even, odd); }
  static Vector zip_high(Vector even, Vector odd) { return vzip2q_u8(even, odd); }
};

}  // namespace
}  // namespace regrow::kernel
