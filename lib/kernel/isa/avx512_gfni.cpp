#include "kernel/isa/avx512_gfni.hpp"

#include "kernel/generic/make_backend.hpp"

namespace regrow::kernel {

extern const StraightKernels avx512_gfni_straight_kernels;

constinit const Backend avx512_gfni_backend =
    make_backend<Avx512Gfni>("avx512-gfni", avx512_gfni_straight_kernels);

}  // namespace regrow::kernel
