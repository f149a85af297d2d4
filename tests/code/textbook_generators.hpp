#pragma once

#include <algorithm>
#include <numeric>
#include <vector>

#include "field/scalar.hpp"
#include "matrix/generators.hpp"

// The n - k parity rows of the three generators, element by element. The library has closed forms for them.
namespace regrow::test {

// ISA-L's matrix: Cauchy on the points 0 .. n - 1.
inline Matrix counting_cauchy_parity(Field field, unsigned n, unsigned k) {
  std::vector<Element> points(n);
  std::iota(points.begin(), points.end(), Element{0});
  return cauchy_matrix(field, points, k);
}

// Jerasure reduces a Vandermonde matrix on the points 0 .. n - 2 and infinity to systematic form. Up to a
// factor for each row and column, that leaves a Cauchy matrix whose last row, the point at infinity's, is all
// ones. It picks those factors to make the first row and the first column all ones.
inline Matrix vandermonde_parity(Field field, unsigned n, unsigned k) {
  const Scalars scalars(field);
  Matrix parity = test::counting_cauchy_parity(field, n, k);
  if (n == k) return parity;
  std::ranges::fill(parity.row(n - k - 1), 1);
  for (std::size_t row = parity.rows(); row-- > 0;) {
    const Element first = scalars.divide(parity(row, 0), parity(0, 0));
    for (std::size_t column = 0; column < k; ++column) {
      parity(row, column) = scalars.divide(parity(row, column), scalars.multiply(parity(0, column), first));
    }
  }
  return parity;
}

// Backblaze's matrix: the data are a polynomial's values at 0 .. k - 1, and the parity its values at the
// points that follow. Lagrange's formula is the Cauchy matrix with a factor for each point: the product of
// its sums with the other data points.
inline Matrix interpolating_parity(Field field, unsigned n, unsigned k) {
  const Scalars scalars(field);
  std::vector<Element> factors(n, 1);
  for (Element point = 0; point < n; ++point) {
    for (Element other = 0; other < k; ++other) {
      if (other != point) factors[point] = scalars.multiply(factors[point], point ^ other);
    }
    if (point < k) factors[point] = scalars.inverse(factors[point]);
  }
  Matrix parity = test::counting_cauchy_parity(field, n, k);
  for (std::size_t row = 0; row < parity.rows(); ++row) {
    for (std::size_t column = 0; column < k; ++column) {
      parity(row, column) =
          scalars.multiply(parity(row, column), scalars.multiply(factors[k + row], factors[column]));
    }
  }
  return parity;
}

}  // namespace regrow::test
