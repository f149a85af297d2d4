#pragma once

#include <optional>

#include "repair/block.hpp"

// The methods that restore a block's original packets. Their results are not yet checked.
namespace regrow {

/// Slots of each node whose packets together are a basis of the survivors, from the fullest nodes first.
std::vector<Slots> spanning_slots(const Block& block);

/// Decodes from as few nodes as will do, as Reed-Solomon repair does. The survivors have full rank.
Recipe conventional_recipe(const Block& block);

/// As conventional_recipe(), for the packets that `goal` wants. It is `held` with some searched packets given
/// up; as few of those as will do are sent before they are overwritten.
Recipe overwriting_recipe(const Block& held, const Block& goal);

/// For a layered code: decodes within the fewest layers that determine the lost packets. Nothing if that
/// takes more than a few.
std::optional<Recipe> layered_recipe(const Block& block);

/// Whether `left` sends less than `right`, or as much and reads less.
bool is_cheaper(const Recipe& left, const Recipe& right);

/// The construction for k = 2 and one damaged node: whole nodes send packets that differ from one another
/// only by combinations of the damaged node's packets. Nothing if that cannot restore them.
std::optional<Recipe> explicit_recipe(const Block& block);

}  // namespace regrow
