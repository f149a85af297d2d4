#pragma once

#include <regrow/transform.hpp>

namespace regrow::kernel {

/// The offset of the first word in [begin, end) at which an output of the transform would differ from its
/// packet in `expected`, or `end` if there is none. It works a slice at a time, in the thread's scratch.
/// Nothing is checked.
std::size_t first_difference(const Transform& transform, Inputs inputs, Inputs expected, std::size_t begin,
                             std::size_t end);

}  // namespace regrow::kernel
