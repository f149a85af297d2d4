#include "kernel/isa/avx2.hpp"

#include "kernel/generic/make_backend.hpp"

namespace regrow::kernel {

extern const StraightKernels avx2_straight_kernels;

constinit const Backend avx2_backend = make_backend<Avx2>("avx2", avx2_straight_kernels);

}  // namespace regrow::kernel
