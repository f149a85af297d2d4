#pragma once

#include <regrow/repair.hpp>

#include "repair/model/recipe.hpp"

namespace regrow {

/// The whole plan for a layered code of depth 2 or more. Its packets are always originals, so there is
/// nothing to search for or to verify, and the solver says what to send. The survivors have full rank.
Recipe deep_recipe(const Inventory& inventory, const RepairOptions& options);

}  // namespace regrow
