#include "kernel/generic/straight.hpp"
#include "kernel/isa/avx512_gfni.hpp"

namespace regrow::kernel {

extern constinit const StraightKernels avx512_gfni_straight_kernels = make_straight_kernels<Avx512Gfni>();

}  // namespace regrow::kernel
