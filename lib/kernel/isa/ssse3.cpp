#include "kernel/isa/ssse3.hpp"

#include "kernel/generic/make_backend.hpp"

namespace regrow::kernel {

constinit const Backend ssse3_backend = make_backend<Ssse3>("ssse3");

}  // namespace regrow::kernel
