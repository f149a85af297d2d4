#pragma once

#include <regrow/tradeoff.hpp>
#include <string>
#include <vector>

namespace regrow::cli {

/// The curves and their Reed-Solomon points as one SVG document. Traffic is per damaged node, so that curves
/// of different r compare.
std::string plot_tradeoffs(const std::vector<Tradeoff>& curves);

}  // namespace regrow::cli
