// Few machines have every instruction set and QEMU emulates neither AVX-512 nor GFNI, so those back ends are
// also built from their own source over a model of the intrinsics.
#include "kernel/generic/make_backend.hpp"
#include "kernel/generic/straight.hpp"
#include "kernel/isa/avx2_gfni.hpp"
#include "kernel/isa/avx512_gfni.hpp"
#include "kernel/subjects.hpp"

namespace regrow::test {

namespace {

template <class Isa>
constexpr kernel::StraightKernels modelled_straight = kernel::make_straight_kernels<Isa>();

}  // namespace

std::vector<const kernel::Backend*> subjects() {
  using namespace kernel;
  static constexpr Backend avx512_gfni =
      make_backend<Avx512Gfni>("modelled avx512-gfni", modelled_straight<Avx512Gfni>);
  static constexpr Backend avx2_gfni =
      make_backend<Avx2Gfni>("modelled avx2-gfni", modelled_straight<Avx2Gfni>);
  static constexpr Backend avx512 = make_backend<Avx512>("modelled avx512", modelled_straight<Avx512>);
  return {&avx512_gfni, &avx2_gfni, &avx512};
}

}  // namespace regrow::test
