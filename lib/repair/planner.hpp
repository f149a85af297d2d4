#pragma once

#include <optional>
#include <regrow/repair.hpp>
#include <string_view>

#include "base/work.hpp"
#include "repair/model/recipe.hpp"

// A repair is decided on coefficients alone. An Inventory says what each node holds. It falls apart into
// Blocks, which are codes of their own. Each damaged block goes down a list of ways (choose_method.hpp), from
// the cheapest to one that always succeeds, and a way serves only if the checker (model/checker.hpp) finds
// that every k nodes will still decode. The result is a Recipe: the matrices by which nodes send and rebuild.
namespace regrow {

/// Among the notes of a recipe that leaves searched packets for another refresh.
inline constexpr std::string_view refresh_again_note =
    "not all searched packets can be replaced safely at once; refresh again, as until then some sets of k "
    "nodes may not decode";

/// Refuses a method that does not exist, or that contradicts the other options.
void check_method(const RepairOptions& options);

/// What plan_repair() decides, without its cache. `budget` replaces the work that all its searches may spend
/// together.
Recipe plan_recipe(const Inventory& inventory, const RepairOptions& options, std::optional<Work> budget = {});

/// For each of the recipe's rebuilds, a row for each of its slots. Throws if the recipe reads a lost packet.
std::vector<Matrix> rebuilt_coefficients(const Recipe& recipe, const Inventory& inventory);

}  // namespace regrow
