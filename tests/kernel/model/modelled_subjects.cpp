// Few machines have every instruction set and QEMU emulates neither AVX-512 nor GFNI, so those back ends are
// also built from their own source over a model of the intrinsics.
#include "kernel/generic/make_backend.hpp"
#include "kernel/isa/avx2_gfni.hpp"
#include "kernel/isa/avx512_gfni.hpp"
#include "kernel/subjects.hpp"

namespace regrow::test {

std::vector<const kernel::Backend*> subjects() {
  using namespace kernel;
  static constexpr Backend avx512_gfni = make_backend<Avx512Gfni>("modelled avx512-gfni");
  static constexpr Backend avx2_gfni = make_backend<Avx2Gfni>("modelled avx2-gfni");
  static constexpr Backend avx512 = make_backend<Avx512>("modelled avx512");
  return {&avx512_gfni, &avx2_gfni, &avx512};
}

}  // namespace regrow::test
