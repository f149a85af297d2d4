#include "kernel/isa/avx2.hpp"

#include "kernel/generic/make_backend.hpp"

namespace regrow::kernel {

constinit const Backend avx2_backend = make_backend<Avx2>("avx2");

}  // namespace regrow::kernel
