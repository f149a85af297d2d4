#include "matrix/generators.hpp"

#include <reed_sol.h>

#include <cstdlib>
#include <memory>
#include <mutex>
#include <new>
#include <numeric>
#include <vector>

#include "field/scalar.hpp"

namespace regrow {
namespace {

Matrix cauchy_parity(Field field, std::span<const Element> points, unsigned k) {
  return cauchy_matrix(field, points.subspan(k), points.first(k));
}

}  // namespace

Matrix cauchy_matrix(Field field, std::span<const Element> row_points,
                     std::span<const Element> column_points) {
  const Scalars scalars(field);
  Matrix matrix(field, row_points.size(), column_points.size());
  for (std::size_t row = 0; row < matrix.rows(); ++row) {
    for (std::size_t column = 0; column < matrix.columns(); ++column) {
      matrix(row, column) = scalars.inverse(row_points[row] ^ column_points[column]);
    }
  }
  return matrix;
}

Matrix counting_cauchy_parity(Field field, unsigned n, unsigned k) {
  std::vector<Element> points(n);
  std::iota(points.begin(), points.end(), Element{0});
  return cauchy_parity(field, points, k);
}

Matrix geometric_cauchy_parity(Field field, unsigned n, unsigned k) {
  const Scalars scalars(field);
  std::vector<Element> points(n, 1);
  for (unsigned i = 1; i < n; ++i) points[i] = scalars.multiply(points[i - 1], 2);
  return cauchy_parity(field, points, k);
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
