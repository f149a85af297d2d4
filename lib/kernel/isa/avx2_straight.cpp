#include "kernel/generic/straight.hpp"
#include "kernel/isa/avx2.hpp"

namespace regrow::kernel {

extern constinit const StraightKernels avx2_straight_kernels = make_straight_kernels<Avx2>();

}  // namespace regrow::kernel
