#include "kernel/generic/straight.hpp"
#include "kernel/isa/neon.hpp"

namespace regrow::kernel {

extern constinit const StraightKernels neon_straight_kernels = make_straight_kernels<Neon>();

}  // namespace regrow::kernel
