#pragma once

#include <regrow/code.hpp>

// The sizes and limits of layered codes. A block of depth d has (n - k)^d slots.
namespace regrow {

/// What the code's wire form has room for. No code within the other limits gains from more.
inline constexpr unsigned max_depth = 8;
/// Of (n - k) * packets at depth 2 or more: the most checks that the solver may have to take together.
inline constexpr unsigned max_deep_parity_packets = 4096;

/// Of a block; n - k is at most max_layered_parity.
std::uint64_t layered_block_slots(const CodeOptions& wanted);

/// A node holds whole blocks, and so does each unit if the limits allow, as it is then repaired cheaply.
std::uint64_t default_layered_packets(const CodeOptions& wanted);

/// Refuses a depth of 2 or more that is past a limit, and names one that would work.
void check_depth(const CodeOptions& wanted);

}  // namespace regrow
