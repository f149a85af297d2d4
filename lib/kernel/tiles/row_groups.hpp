#pragma once

#include <regrow/matrix.hpp>
#include <vector>

namespace regrow::kernel {

/// Rows of a matrix that are worth computing together, and every column in which one of them is not zero.
struct RowGroup {
  std::vector<std::size_t> rows;
  std::vector<std::size_t> columns;
  bool plain_sum = false;   ///< A single row of zeros and ones.
  std::size_t cluster = 0;  ///< The same for groups that are linked by shared columns.
};

/// Puts each row in one group, so that a sparse or block matrix costs about as much as its non-zero part.
/// The groups of a cluster come together.
std::vector<RowGroup> group_rows(const Matrix& matrix);

/// How many coefficients the groups multiply by.
std::size_t count_products(const std::vector<RowGroup>& groups);

}  // namespace regrow::kernel
