#include "kernel/generic/straight.hpp"
#include "kernel/isa/avx512.hpp"

namespace regrow::kernel {

extern constinit const StraightKernels avx512_straight_kernels = make_straight_kernels<Avx512>();

}  // namespace regrow::kernel
