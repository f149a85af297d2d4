#pragma once

#include <cstring>

#include "kernel/isa/avx2.hpp"

namespace regrow::kernel {
namespace {

struct Avx2Gfni : Avx2 {
  static constexpr MapForm form = MapForm::affine;

  static Vector load_map(const std::uint8_t* map) {
    long long matrix;
    std::memcpy(&matrix, map, sizeof matrix);
    Vector copies = _mm256_set1_epi64x(matrix);
    // Where the user's flags allow AVX-512, Clang makes the same mistake here as in avx512_gfni.hpp.
    pin(copies);
    return copies;
  }
  static Vector apply(Vector map, Vector digits) { return _mm256_gf2p8affine_epi64_epi8(digits, map, 0); }
};

}  // namespace
}  // namespace regrow::kernel
