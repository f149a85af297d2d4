#include "matrix/generators.hpp"

#include <algorithm>
#include <numeric>
#include <vector>

#include "field/scalar.hpp"

namespace regrow {
Matrix cauchy_matrix(Field field, const std::vector<Element>& points, std::size_t columns) {
  const Scalars scalars(field);
  Matrix matrix(field, points.size() - columns, columns);
  for (std::size_t row = 0; row < matrix.rows(); ++row) {
    for (std::size_t column = 0; column < columns; ++column) {
      matrix(row, column) = scalars.inverse(points[columns + row] ^ points[column]);
    }
  }
  return matrix;
}

Matrix random_cauchy_matrix(Field field, std::size_t rows, std::size_t columns, Random& random) {
  std::vector<Element> points;
  while (points.size() < rows + columns) {
    const Element point = 1 + random.below(field.max());
    if (std::ranges::find(points, point) == points.end()) points.push_back(point);
  }
  return cauchy_matrix(field, points, columns);
}

void fill_randomly(Field field, std::span<Element> elements, Random& random) {
  for (Element& element : elements) element = 1 + random.below(field.max());
}

Matrix random_matrix(Field field, std::size_t rows, std::size_t columns, Random& random) {
  Matrix matrix(field, rows, columns);
  for (std::size_t row = 0; row < rows; ++row) fill_randomly(field, matrix.row(row), random);
  return matrix;
}

Matrix counting_cauchy_parity(Field field, unsigned n, unsigned k) {
  std::vector<Element> points(n);
  std::iota(points.begin(), points.end(), Element{0});
  return cauchy_matrix(field, points, k);
}

Matrix geometric_cauchy_parity(Field field, unsigned n, unsigned k) {
  const Scalars scalars(field);
  std::vector<Element> points(n, 1);
  for (unsigned i = 1; i < n; ++i) points[i] = scalars.multiply(points[i - 1], 2);
  return cauchy_matrix(field, points, k);
}

// Jerasure reduces a Vandermonde matrix on the points 0 .. n - 2 and infinity to systematic form. Up to a
// factor for each row and column, that leaves a Cauchy matrix whose last row, the point at infinity's, is all
// ones. It picks those factors to make the first row and the first column all ones.
Matrix vandermonde_parity(Field field, unsigned n, unsigned k) {
  const Scalars scalars(field);
  Matrix parity = counting_cauchy_parity(field, n, k);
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

// Lagrange's formula is the Cauchy matrix with a factor for each point: the product of its sums with the
// other data points.
Matrix interpolating_parity(Field field, unsigned n, unsigned k) {
  const Scalars scalars(field);
  std::vector<Element> factors(n, 1);
  for (Element point = 0; point < n; ++point) {
    for (Element other = 0; other < k; ++other) {
      if (other != point) factors[point] = scalars.multiply(factors[point], point ^ other);
    }
    if (point < k) factors[point] = scalars.inverse(factors[point]);
  }
  Matrix parity = counting_cauchy_parity(field, n, k);
  for (std::size_t row = 0; row < parity.rows(); ++row) {
    for (std::size_t column = 0; column < k; ++column) {
      parity(row, column) =
          scalars.multiply(parity(row, column), scalars.multiply(factors[k + row], factors[column]));
    }
  }
  return parity;
}

}  // namespace regrow
