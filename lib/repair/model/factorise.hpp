#pragma once

#include <vector>

#include "repair/model/block.hpp"

namespace regrow {

/// The recipe in which the `lost` slots of all nodes are `solution` times their `sources`. Each node sends a
/// basis of its terms in the other nodes' packets, which is never more packets than those.
Recipe factorised_recipe(const Matrix& solution, const std::vector<Slots>& sources,
                         const std::vector<Slots>& lost);

Matrix columns_of(const Matrix& matrix, std::size_t first, std::size_t count);

}  // namespace regrow
