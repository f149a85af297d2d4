#pragma once

#include <regrow/repair.hpp>

#include "repair/recipe.hpp"

namespace regrow {

/// Plans and verifies the repair of every lost or weak packet outside `options.skip`. The recipe is empty
/// if there is none. Throws ErrorKind::unrecoverable if the survivors' rank is below the code's
/// source_packets(), and ErrorKind::invalid if the explicit method is asked for and cannot serve.
Recipe plan_recipe(const Inventory& inventory, const RepairOptions& options);

/// Records in `inventory` the coefficients that the recipe's rebuilt packets have.
void apply_recipe(const Recipe& recipe, Inventory& inventory);

}  // namespace regrow
