#pragma once

#include <regrow/code.hpp>
#include <string_view>

#include "code/layered/layers.hpp"

// The sizes and limits of layered codes.
namespace regrow {

/// The work of solving a block grows as the fourth power of the base.
inline constexpr unsigned max_layer_base = 16;
/// What the code's wire form has room for. No code within the other limits gains from more.
inline constexpr unsigned max_depth = 8;
/// Of (n - k) * packets at depth 2 or more: the most checks that the solver may have to take together.
inline constexpr unsigned max_deep_parity_packets = 4096;

LayerShape layer_shape(const CodeOptions& wanted);

/// What the user knows the base as.
std::string_view base_name(const CodeOptions& wanted);

/// A node holds whole blocks, and so does each unit if the limits allow, as it is then repaired cheaply.
std::uint64_t default_layered_packets(const CodeOptions& wanted);

/// Refuses a depth of 2 or more that is past a limit, and names one that would work.
void check_depth(const CodeOptions& wanted);

}  // namespace regrow
