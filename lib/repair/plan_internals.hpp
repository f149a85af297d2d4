#pragma once

#include <regrow/repair.hpp>

#include "repair/model/recipe.hpp"

namespace regrow {

/// For the store, whose own plans carry a RepairPlan for each state of a file. RepairPlan declares it a
/// friend.
struct PlanInternals {
  static const Recipe& recipe(const RepairPlan& plan);
  /// A plan that can send and rebuild. It knows no inventory, so fits(), apply() and serialize() must not be
  /// called.
  static RepairPlan from_recipe(const Code& code, Recipe recipe);
};

}  // namespace regrow
