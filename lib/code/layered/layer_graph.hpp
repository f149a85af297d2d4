#pragma once

#include <cstdint>
#include <vector>

#include "code/layered/layers.hpp"

// What can be told of a block by counting alone. Layers are the vertices of a graph, and a packet that lies
// in two layers is an edge between them. No arithmetic is done here.
namespace regrow {

/// What a packet is to one question. The last two can be read.
enum class Role : std::uint8_t { missing, wanted, held, free };

struct SolvedLayer {
  unsigned layer;
  std::vector<unsigned> owned;
};

/// Layers that each need a packet of another, and so must be solved together. Most knots are of one layer.
using Knot = std::vector<SolvedLayer>;

/// A few layers that have a check for each of their unknown packets, among which are all the wanted ones.
/// They rise. `roles` is by packet.
std::vector<unsigned> layers_around(const Layers& layers, const std::vector<Role>& roles,
                                    const std::vector<unsigned>& wanted);

/// The knots that the wanted packets depend on, each after those that it needs. The checks of the `chosen`
/// layers must determine the `unknowns`, and be as many as those.
std::vector<Knot> knots_for(const Layers& layers, const std::vector<unsigned>& chosen,
                            const std::vector<unsigned>& unknowns, const std::vector<unsigned>& wanted);

}  // namespace regrow
