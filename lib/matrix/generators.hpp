#pragma once

#include <regrow/matrix.hpp>
#include <span>
#include <vector>

#include "base/random.hpp"

namespace regrow {

/// The first `columns` of the distinct points belong to the columns, and the others to the rows. Each element
/// is the inverse of the sum of its two points.
Matrix cauchy_matrix(Field field, const std::vector<Element>& points, std::size_t columns);

/// A Cauchy matrix on random points, so every square submatrix has full rank. rows + columns is at most
/// field.max().
Matrix random_cauchy_matrix(Field field, std::size_t rows, std::size_t columns, Random& random);

/// These draw each element by itself, and never zero.
void fill_randomly(Field field, std::span<Element> elements, Random& random);
Matrix random_matrix(Field field, std::size_t rows, std::size_t columns, Random& random);

}  // namespace regrow
