#pragma once

#include <optional>
#include <span>
#include <vector>

#include "code/layered/layer_graph.hpp"

// Decides which layers of a block to solve, for which packets, and in what order. It looks for a set of
// layers whose checks determine the wanted packets. Checks that are to spare save one read each, as a packet
// that is held can be solved for instead. Each layer then owns exactly as many unknown packets as it has
// checks, and comes after the layers that own its other unknown packets.
namespace regrow {

/// All packets are numbered as in Layers.
struct LayerQuestion {
  /// Those that may be read, each once, and the most welcome first. The first `free` cost nothing.
  std::vector<unsigned> held;
  std::size_t free = 0;
  /// None of these is held, and each is named once.
  std::vector<unsigned> wanted;
  bool nodes_mix = false;           ///< As in the solver's Question.
  std::span<const double> costs{};  ///< Likewise.
};

/// The knots to solve, in order. Nothing if the held packets do not determine every wanted one.
std::optional<std::vector<Knot>> route_through(const Layers& layers, const LayerQuestion& question);

/// Those of the wanted packets that the held ones leave open.
std::vector<unsigned> undetermined_in(const Layers& layers, const LayerQuestion& question);

/// The rank of some different packets.
unsigned rank_in(const Layers& layers, const std::vector<unsigned>& held);

}  // namespace regrow
