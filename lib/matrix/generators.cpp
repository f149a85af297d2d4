#include "matrix/generators.hpp"

#include <algorithm>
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

}  // namespace regrow
