#include "kernel/generic/straight.hpp"
#include "kernel/isa/avx2_gfni.hpp"

namespace regrow::kernel {

extern constinit const StraightKernels avx2_gfni_straight_kernels = make_straight_kernels<Avx2Gfni>();

}  // namespace regrow::kernel
