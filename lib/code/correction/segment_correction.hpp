#pragma once

#include <regrow/correction.hpp>

#include "code/solver.hpp"

namespace regrow {

/// correct_packets() for packets of one segment of a code; `packets` has one for each of `held`. It never
/// forms the matrix of a deep code, and works on one block at a time if all are as they were encoded.
std::vector<std::size_t> correct_segment(
    const Code& code, std::span<const Held> held, Outputs packets, std::size_t bytes,
    const std::function<bool(std::size_t index, ByteView bytes)>& is_right);

}  // namespace regrow
