#include "kernel/isa/avx512_gfni.hpp"

#include "kernel/generic/make_backend.hpp"

namespace regrow::kernel {

constinit const Backend avx512_gfni_backend = make_backend<Avx512Gfni>("avx512-gfni");

}  // namespace regrow::kernel
