#pragma once

#include <optional>

#include "repair/model/block.hpp"
#include "repair/model/factorise.hpp"

// The methods that restore a block's original packets. Nodes that are away send nothing. The results are not
// yet checked.
namespace regrow {

/// Slots of each node whose packets together are a basis of all that can be sent, fullest nodes first.
std::vector<Slots> spanning_slots(const Block& block);

/// Decodes from as few nodes as will do, as Reed-Solomon repair does. What can be sent has full rank.
Recipe conventional_recipe(const Block& block);

/// As conventional_recipe(), for the packets that `goal` wants. It is `held` with some searched packets given
/// up; as few of those as will do are sent before they are overwritten.
Recipe overwriting_recipe(const Block& held, const Block& goal);

/// For a layered code: sends what the solver reads of the original packets. Nothing if they are too few.
std::optional<Recipe> layered_recipe(const Block& block);

/// Whether `left` sends less than `right`, or as much and reads less.
bool is_cheaper(const Recipe& left, const Recipe& right);

}  // namespace regrow
