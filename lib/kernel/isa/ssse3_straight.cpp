#include "kernel/generic/straight.hpp"
#include "kernel/isa/ssse3.hpp"

namespace regrow::kernel {

extern constinit const StraightKernels ssse3_straight_kernels = make_straight_kernels<Ssse3>();

}  // namespace regrow::kernel
