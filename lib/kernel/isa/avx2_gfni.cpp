#include "kernel/isa/avx2_gfni.hpp"

#include "kernel/generic/make_backend.hpp"

namespace regrow::kernel {

extern const StraightKernels avx2_gfni_straight_kernels;

constinit const Backend avx2_gfni_backend = make_backend<Avx2Gfni>("avx2-gfni", avx2_gfni_straight_kernels);

}  // namespace regrow::kernel
