#pragma once

#include <optional>
#include <string>

#include "repair/model/block.hpp"

// The repair of the paper's explicit construction, which is its Example 2 (section IV).
//
// Four nodes each hold four packets of a (16,8) MDS code (matrix/explicit_16_8_generator.hpp), and node 1
// loses two. Any two nodes span the file, so a sum of node 1's packets, with weights y1, is x3 + x4: one sum
// of node 3's packets and one of node 4's. For constants g3 != g4, the packet g3 x3 + g4 x4 is in turn a sum
// of node 1's packets, with weights y3, plus a sum x2 of node 2's. Nodes 2, 3 and 4 broadcast x2, x3 and x4,
// which is 3/8 of the file. Node 1 then has two equations in its own packets, and solves for the lost two:
//
//     y1 . (p1 ... p4) = x3 + x4
//     y3 . (p1 ... p4) = g3 x3 + g4 x4 + x2
//
// Where we depart from it:
//
// - The paper allows any y1. Some leave a pair of packets that cannot be solved for, so we check each draw.
// - What matters is that x2, x3 and x4 are multiples of one vector, apart from packets of node 1. So we draw
//   the first helper's broadcast, and solve for the others'. That needs no g3 and g4, which only choose a
//   basis of the two equations.
// - Put so, it serves any n, with k = 2: each helper after the first gives one equation, and b broadcasts
// from
//   each of d helpers restore (d - 1) b packets, which is the bound.
//
// examples/paper_example_2.cpp follows the paper's own steps.
namespace regrow {

/// Why the construction cannot serve a block; empty if it may.
std::string why_not_explicit(const Block& block);

/// For a block that it may serve. Nothing if the whole nodes that can send cannot restore the packets. The
/// result is not yet checked beside searched packets.
std::optional<Recipe> explicit_recipe(const Block& block);

}  // namespace regrow
