#include "kernel/isa/neon.hpp"

#include "kernel/generic/make_backend.hpp"

namespace regrow::kernel {

extern const StraightKernels neon_straight_kernels;

constinit const Backend neon_backend = make_backend<Neon>("neon", neon_straight_kernels);

}  // namespace regrow::kernel
