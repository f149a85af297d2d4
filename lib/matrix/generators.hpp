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

// The n - k parity rows of systematic MDS codes. Stored data depends on every element of them.

/// ISA-L's matrix: Cauchy on the points 0 .. n - 1, so n is at most the size of the field.
Matrix counting_cauchy_parity(Field field, unsigned n, unsigned k);
/// Cauchy on the points 2^0 .. 2^(n - 1), so n is less than the size of the field.
Matrix geometric_cauchy_parity(Field field, unsigned n, unsigned k);
/// Jerasure's matrix; n is at most the size of the field.
Matrix vandermonde_parity(Field field, unsigned n, unsigned k);
/// Backblaze's matrix: the data are a polynomial's values at 0 .. k - 1, and the parity its values at the
/// points that follow. n is at most the size of the field.
Matrix interpolating_parity(Field field, unsigned n, unsigned k);

}  // namespace regrow
