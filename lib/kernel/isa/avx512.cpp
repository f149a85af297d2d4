#include "kernel/isa/avx512.hpp"

#include "kernel/generic/make_backend.hpp"

namespace regrow::kernel {

extern const StraightKernels avx512_straight_kernels;

constinit const Backend avx512_backend = make_backend<Avx512>("avx512", avx512_straight_kernels);

}  // namespace regrow::kernel
