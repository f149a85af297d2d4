#pragma once

#include <regrow/transform.hpp>
#include <vector>

#include "repair/model/recipe.hpp"

namespace regrow {

struct DeepRebuilds {
  /// For each of the recipe's rebuilds: from all broadcasts and then its reads, to its slots.
  std::vector<Transform> transforms;
  std::size_t memory_bytes = 0;  ///< An estimate from above of what they keep alive.
};

/// For an unmixed recipe. The layers are solved once for all receivers, as that can take a second, and each
/// receiver gets only the arithmetic that leads to its own packets. Refuses a recipe whose packets do not
/// determine those that it rebuilds.
DeepRebuilds deep_rebuilds(const Recipe& recipe, const Code& code);

/// An estimate from above of the memory of a Transform that is made from a matrix of this shape.
std::size_t bytes_of_transform(Field field, std::size_t outputs, std::size_t inputs);

}  // namespace regrow
