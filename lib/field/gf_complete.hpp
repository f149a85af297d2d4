#pragma once

#include <cstddef>
#include <cstdint>
#include <regrow/field.hpp>

extern "C" {
#include <gf_complete.h>
}

namespace regrow {

/// gf-complete's field of this width, set up on first use and never freed. Threads may share it, except for
/// region products at width 32, which may keep their tables inside it.
gf_t* shared_gf(unsigned width);

}  // namespace regrow
