#pragma once

#include <regrow/repair.hpp>
#include <string_view>

#include "repair/recipe.hpp"

namespace regrow {

/// Among the notes of a recipe that leaves searched packets for another refresh.
inline constexpr std::string_view refresh_again_note =
    "not all searched packets can be replaced safely at once; refresh again, as until then some sets of k "
    "nodes may not decode";

/// Refuses a method that does not exist, or that contradicts the other options.
void check_method(const RepairOptions& options);

/// Plans and verifies the repair of every lost or weak packet outside `options.skip`. The recipe is empty
/// if there is none. Throws ErrorKind::unrecoverable if the survivors' rank is below the code's
/// source_packets(), and ErrorKind::invalid if the explicit method is asked for and cannot serve.
Recipe plan_recipe(const Inventory& inventory, const RepairOptions& options);

/// As plan_recipe(), without looking for weak packets: for an inventory that only losses and recipes have
/// changed since it was last known to have none.
Recipe plan_for_losses(const Inventory& inventory, const RepairOptions& options);

/// For each of the recipe's rebuilds, a row for each of its slots. Throws if the recipe reads a lost packet.
std::vector<Matrix> rebuilt_coefficients(const Recipe& recipe, const Inventory& inventory);

/// Records those coefficients in `inventory`.
void apply_recipe(const Recipe& recipe, Inventory& inventory);

}  // namespace regrow
