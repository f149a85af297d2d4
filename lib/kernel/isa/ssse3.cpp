#include "kernel/isa/ssse3.hpp"

#include "kernel/generic/make_backend.hpp"

namespace regrow::kernel {

extern const StraightKernels ssse3_straight_kernels;

constinit const Backend ssse3_backend = make_backend<Ssse3>("ssse3", ssse3_straight_kernels);

}  // namespace regrow::kernel
