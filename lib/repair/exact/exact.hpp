#pragma once

#include <optional>

#include "repair/model/block.hpp"

// The methods that restore a block's original packets. Their results are not yet checked.
namespace regrow {

/// Slots of each node whose packets together are a basis of the survivors, from the fullest nodes first.
std::vector<Slots> spanning_slots(const Block& block);

/// Decodes from as few nodes as will do, as Reed-Solomon repair does. The survivors have full rank.
Recipe conventional_recipe(const Block& block);

/// As conventional_recipe(), for the packets that `goal` wants. It is `held` with some searched packets given
/// up; as few of those as will do are sent before they are overwritten.
Recipe overwriting_recipe(const Block& held, const Block& goal);

/// The recipe in which the `lost` slots of all nodes are `solution` times their `sources`. Each node sends a
/// basis of its terms in the other nodes' packets, which is never more packets than those.
Recipe factorised_recipe(const Matrix& solution, const std::vector<Slots>& sources,
                         const std::vector<Slots>& lost);

/// For a layered code: sends what the solver reads of the original packets. Nothing if they are too few.
std::optional<Recipe> layered_recipe(const Block& block);

/// Whether `left` sends less than `right`, or as much and reads less.
bool is_cheaper(const Recipe& left, const Recipe& right);

/// The construction for k = 2 and one damaged node: whole nodes send packets that differ from one another
/// only by combinations of the damaged node's packets. Nothing if that cannot restore them.
std::optional<Recipe> explicit_recipe(const Block& block);

}  // namespace regrow
