// Making a Matrix. It sits below the kernels, which take one; its algebra sits above them, in matrix/.
#include <regrow/matrix.hpp>

#include "base/fail.hpp"
#include "field/elements.hpp"

namespace regrow {

Matrix::Matrix(Field field, std::size_t rows, std::size_t columns)
    : field_(field), rows_(rows), columns_(columns), elements_(element_count(rows, columns)) {}

Matrix::Matrix(Field field, std::size_t rows, std::size_t columns, std::span<const Element> elements)
    : field_(field), rows_(rows), columns_(columns) {
  if (elements.size() != element_count(rows, columns)) {
    refuse("a matrix of ", rows, " by ", columns, " needs ", rows * columns, " elements, not ",
           elements.size());
  }
  elements_.assign(elements.begin(), elements.end());
  require_elements(field, elements);
}

Matrix Matrix::identity(Field field, std::size_t size) {
  Matrix matrix(field, size, size);
  for (std::size_t i = 0; i < size; ++i) matrix(i, i) = 1;
  return matrix;
}

}  // namespace regrow
