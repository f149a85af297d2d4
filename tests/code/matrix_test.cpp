#include <regrow/matrix.hpp>

#include "kernel/reference.hpp"
#include "matrix/elimination.hpp"
#include "support/helpers.hpp"

namespace regrow::test {
namespace {

Matrix reference_product(const Matrix& left, const Matrix& right) {
  Matrix product(left.field(), left.rows(), right.columns());
  for (std::size_t row = 0; row < left.rows(); ++row) {
    for (std::size_t column = 0; column < right.columns(); ++column) {
      for (std::size_t i = 0; i < left.columns(); ++i) {
        product(row, column) ^= reference_multiply(left.field().width(), left(row, i), right(i, column));
      }
    }
  }
  return product;
}

// Its first `rank` rows and columns are a triangle with no zero on the diagonal, times another.
Matrix matrix_of_rank(Field field, std::size_t rows, std::size_t columns, std::size_t rank, Random& random) {
  Matrix lower = dense_matrix(field, rows, rank, random);
  Matrix upper = dense_matrix(field, rank, columns, random);
  for (std::size_t i = 0; i < rank; ++i) {
    for (std::size_t j = i + 1; j < rank; ++j) lower(i, j) = upper(j, i) = 0;
  }
  return reference_product(lower, upper);
}

TEST_CASE("products and ranks and inverses agree with plain arithmetic") {
  Random random(1);
  for (const unsigned width : widths) {
    const Field field(width);
    for (const std::size_t size : {0, 1, 2, 15, 16, 17, 33, 65}) {
      INFO("width ", width, ", size ", size);
      const Matrix square = matrix_of_rank(field, size, size, size, random);
      const Matrix tall = dense_matrix(field, 130, size, random);
      CHECK(tall * square == reference_product(tall, square));
      CHECK(reference_product(square, square.inverse()) == Matrix::identity(field, size));
      CHECK(square.rank() == size);
      CHECK(matrix_of_rank(field, 140, size + 3, size / 2, random).rank() == size / 2);
    }
  }
}

TEST_CASE("solve finds a combination exactly if there is one") {
  Random random(2);
  for (const unsigned width : widths) {
    const Field field(width);
    const Matrix rows = matrix_of_rank(field, 9, 40, 6, random);
    Matrix targets = reference_product(dense_matrix(field, 3, 9, random), rows);
    const Matrix solution = solve(Rows(rows), Rows(targets)).value();
    CHECK(reference_product(solution, rows) == targets);
    targets(2, 39) ^= 1;
    CHECK_FALSE(solve(Rows(rows), Rows(targets)).has_value());
  }
}

TEST_CASE("the dual holds every relation among the rows") {
  Random random(3);
  const Field field(16);
  const Matrix rows = matrix_of_rank(field, 12, 9, 7, random);
  const Rows dual = dual_of(Rows(rows));
  REQUIRE(dual.columns() == 5);
  CHECK(rank_of(dual) == 5);
  Matrix relations(field, 5, 12);
  for (std::size_t i = 0; i < 5; ++i) {
    for (std::size_t j = 0; j < 12; ++j) relations(i, j) = dual.get(j, i);
  }
  CHECK(reference_product(relations, rows) == Matrix(field, 5, 9));
}

TEST_CASE("matrix algebra refuses what has no answer") {
  Random random(4);
  const Field field(8);
  const Matrix singular = matrix_of_rank(field, 4, 4, 3, random);
  check_error(ErrorKind::invalid, "rank is 3, not 4", [&] { singular.inverse(); });
  check_error(ErrorKind::invalid, "2 by 3", [&] { Matrix(field, 2, 3).inverse(); });
  check_error(ErrorKind::invalid, "4 columns by one of 2 rows", [&] { singular* Matrix(field, 2, 3); });
  check_error(ErrorKind::invalid, "GF(2^16)", [&] { singular* Matrix(Field(16), 4, 4); });
  Matrix outside = singular;
  outside(1, 1) = 256;
  check_error(ErrorKind::invalid, "256 is not an element", [&] { outside.rank(); });
  check_error(ErrorKind::invalid, "256 is not an element", [&] { outside* singular; });
}

}  // namespace
}  // namespace regrow::test
