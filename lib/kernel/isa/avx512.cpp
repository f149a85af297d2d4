#include "kernel/isa/avx512.hpp"

#include "kernel/generic/make_backend.hpp"

namespace regrow::kernel {

constinit const Backend avx512_backend = make_backend<Avx512>("avx512");

}  // namespace regrow::kernel
