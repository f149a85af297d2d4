#include "matrix/generators.hpp"

#include <reed_sol.h>

#include <algorithm>
#include <cstdlib>
#include <memory>
#include <mutex>
#include <new>
#include <numeric>
#include <vector>

#include "field/scalar.hpp"

namespace regrow {
namespace {

// The first `columns` of the distinct points belong to the columns, and the others to the rows.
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

}  // namespace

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

Matrix vandermonde_parity(Field field, unsigned n, unsigned k) {
  Matrix parity(field, n - k, k);
  if (n == k) return parity;

  // Jerasure sets up its global fields lazily, with no lock of its own.
  static std::mutex jerasure;
  const std::lock_guard lock(jerasure);
  const std::unique_ptr<int[], void (*)(void*)> elements(
      reed_sol_vandermonde_coding_matrix(static_cast<int>(k), static_cast<int>(n - k),
                                         static_cast<int>(field.width())),
      std::free);
  if (!elements) throw std::bad_alloc();
  for (std::size_t row = 0; row < parity.rows(); ++row) {
    for (std::size_t column = 0; column < k; ++column) {
      parity(row, column) = static_cast<Element>(elements[row * k + column]);
    }
  }
  return parity;
}

}  // namespace regrow
