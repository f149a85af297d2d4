// The field's arithmetic, by gf-complete.

#include <mutex>
#include <new>
#include <span>

#include "base/fail.hpp"
#include "field/arithmetic.hpp"

extern "C" {
#include <gf_complete.h>
}

namespace regrow::arithmetic {
namespace {

gf_t make_gf(int width, std::span<std::uint8_t> room) {
  // gf-complete records the CPU's features in globals on first use.
  static std::mutex setup;
  const std::lock_guard lock(setup);
  gf_t field;
  const int needed = gf_scratch_size(width, GF_MULT_DEFAULT, GF_REGION_DEFAULT, GF_DIVIDE_DEFAULT, 0, 0);
  void* const tables = needed <= static_cast<int>(room.size()) ? room.data() : nullptr;
  if (gf_init_hard(&field, width, GF_MULT_DEFAULT, GF_REGION_DEFAULT, GF_DIVIDE_DEFAULT, 0, 0, 0, nullptr,
                   tables) == 0)
    throw std::bad_alloc();
  return field;
}

template <int width>
gf_t* instance() {
  // Tables that gf-complete allocated would leak when the library is unloaded. Unused pages take no memory.
  alignas(64) static std::uint8_t room[width << 16];
  static gf_t field = make_gf(width, room);
  return &field;
}

/// Set up on first use and never freed. Threads may share it, except for region products at width 32.
gf_t* shared_gf(unsigned width) {
  if (width == 8) return instance<8>();
  return width == 16 ? instance<16>() : instance<32>();
}

struct RegionField {
  gf_t field;
  alignas(64) std::uint8_t scratch[2048];
};

}  // namespace

Element multiply(unsigned width, Element a, Element b) {
  gf_t* field = shared_gf(width);
  return field->multiply.w32(field, a, b);
}

Element inverse(unsigned width, Element a) {
  gf_t* field = shared_gf(width);
  return field->inverse.w32(field, a);
}

RegionProducts::RegionProducts(unsigned width) {
  static_assert(sizeof(RegionField) <= sizeof state_);
  auto* own = new (state_) RegionField;
  own->field = *shared_gf(width);
  if (width != 32) return;
  // This width may keep the last factor's tables in its scratch, so threads need a field each.
  if (gf_scratch_size(32, GF_MULT_SPLIT_TABLE, GF_REGION_DEFAULT, GF_DIVIDE_DEFAULT, 4, 32) >
          static_cast<int>(sizeof own->scratch) ||
      gf_init_hard(&own->field, 32, GF_MULT_SPLIT_TABLE, GF_REGION_DEFAULT, GF_DIVIDE_DEFAULT, 0, 4, 32,
                   nullptr, own->scratch) == 0) {
    refuse("this build of gf-complete cannot multiply packets in GF(2^32)");
  }
}

void RegionProducts::add(Element factor, const std::uint8_t* from, std::uint8_t* to, std::size_t bytes) {
  gf_t* field = &std::launder(reinterpret_cast<RegionField*>(state_))->field;
  field->multiply_region.w32(field, const_cast<std::uint8_t*>(from), to, factor, static_cast<int>(bytes), 1);
}

}  // namespace regrow::arithmetic
