#include "kernel/isa/neon.hpp"

#include "kernel/generic/make_backend.hpp"

namespace regrow::kernel {

constinit const Backend neon_backend = make_backend<Neon>("neon");

}  // namespace regrow::kernel
