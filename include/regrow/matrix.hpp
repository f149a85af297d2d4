#pragma once

#include <regrow/export.h>

#include <cstddef>
#include <regrow/field.hpp>
#include <span>
#include <vector>

namespace regrow {

/// A dense row-major matrix over a Field. A plain value: threads may share a const one.
class REGROW_API Matrix {
 public:
  /// All zeros. Either dimension may be from 0 to 2^22.
  Matrix(Field field, std::size_t rows, std::size_t columns);
  /// Copies rows * columns elements, each at most field.max().
  Matrix(Field field, std::size_t rows, std::size_t columns, std::span<const Element> elements);
  static Matrix identity(Field field, std::size_t size);

  Field field() const noexcept { return field_; }
  std::size_t rows() const noexcept { return rows_; }
  std::size_t columns() const noexcept { return columns_; }

  /// Indices are not checked. An element set above field().max() is refused when the matrix is used.
  Element& operator()(std::size_t row, std::size_t column) { return elements_[row * columns_ + column]; }
  Element operator()(std::size_t row, std::size_t column) const { return elements_[row * columns_ + column]; }
  std::span<Element> row(std::size_t index) { return {elements_.data() + index * columns_, columns_}; }
  std::span<const Element> row(std::size_t index) const {
    return {elements_.data() + index * columns_, columns_};
  }

  std::size_t rank() const;
  /// Throws unless the matrix is square and of full rank.
  Matrix inverse() const;
  /// Throws unless the fields and the inner dimensions agree.
  Matrix operator*(const Matrix& right) const;
  bool operator==(const Matrix&) const = default;

 private:
  Field field_;
  std::size_t rows_;
  std::size_t columns_;
  std::vector<Element> elements_;
};

}  // namespace regrow
