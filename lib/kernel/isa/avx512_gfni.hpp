#pragma once

#include <cstring>

#include "kernel/isa/avx512.hpp"

namespace regrow::kernel {
namespace {

struct Avx512Gfni : Avx512 {
  static constexpr MapForm form = MapForm::affine;

  static Vector load_map(const std::uint8_t* map) {
    long long matrix;
    std::memcpy(&matrix, map, sizeof matrix);
    Vector copies = _mm512_set1_epi64(matrix);
    // Some versions of Clang misencode the offset when they fold this load into the affine instruction.
    pin(copies);
    return copies;
  }
  static Vector apply(Vector map, Vector digits) { return _mm512_gf2p8affine_epi64_epi8(digits, map, 0); }
};

}  // namespace
}  // namespace regrow::kernel
