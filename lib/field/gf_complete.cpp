#include "field/gf_complete.hpp"

#include <mutex>
#include <new>

namespace regrow {
namespace {

gf_t make_gf(int width) {
  // gf-complete records the CPU's features in globals on first use.
  static std::mutex setup;
  const std::lock_guard lock(setup);
  gf_t field;
  if (gf_init_easy(&field, width) == 0) throw std::bad_alloc();
  return field;
}

template <int width>
gf_t* instance() {
  static gf_t field = make_gf(width);
  return &field;
}

}  // namespace

gf_t* shared_gf(unsigned width) {
  if (width == 8) return instance<8>();
  return width == 16 ? instance<16>() : instance<32>();
}

}  // namespace regrow
