#pragma once

#include <regrow/matrix.hpp>
#include <span>

namespace regrow {

/// Element (i, j) is 1 / (row_points[i] + column_points[j]). The points are distinct, and then every square
/// submatrix has full rank.
Matrix cauchy_matrix(Field field, std::span<const Element> row_points,
                     std::span<const Element> column_points);

// The n - k parity rows of systematic MDS codes. Stored data depends on every element of them.

/// ISA-L's matrix: Cauchy on the points 0 .. n - 1, so n is at most the size of the field.
Matrix counting_cauchy_parity(Field field, unsigned n, unsigned k);
/// Cauchy on the points 2^0 .. 2^(n - 1), so n is less than the size of the field.
Matrix geometric_cauchy_parity(Field field, unsigned n, unsigned k);
/// Jerasure's matrix; n is at most the size of the field.
Matrix vandermonde_parity(Field field, unsigned n, unsigned k);

}  // namespace regrow
