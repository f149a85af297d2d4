#pragma once

#include <optional>
#include <regrow/matrix.hpp>
#include <span>
#include <vector>

#include "matrix/rows.hpp"

namespace regrow {

/// The span of the rows added so far.
class Basis {
 public:
  /// The first `carried` columns take part in all the arithmetic, but do not count towards the rank.
  Basis(Field field, std::size_t columns, std::size_t carried = 0)
      : echelon_(field, 0, columns), carried_(carried), row_led_by_(columns) {}

  /// These return whether the row raised the rank.
  bool add(const Rows& rows, std::size_t row);
  bool add(std::span<const Element> row);

  unsigned rank() const { return static_cast<unsigned>(echelon_.size()); }
  bool full() const { return echelon_.size() == echelon_.columns() - carried_; }
  /// Whether some row of the span is last non-zero in this column.
  bool leads(std::size_t column) const { return row_led_by_[column].has_value(); }
  /// Adds rows of the span to each of `rows`, until it is zero in every column that leads().
  Rows reduce(const Rows& rows) const;

 private:
  bool reduce_last();

  Rows echelon_;
  std::size_t carried_;
  std::vector<std::optional<unsigned>> row_led_by_;
};

unsigned rank_of(Rows rows);

/// A matrix that takes `rows` to `targets`, if their span holds them. A row that depends on those before it
/// is not used.
std::optional<Matrix> solve(const Rows& rows, const Rows& targets);

/// The dual code, with a row for each of `rows` and a column for each linear relation among them. Some of
/// `rows` are independent exactly if the dual's rows at all the other places have full rank.
Rows dual_of(const Rows& rows);

}  // namespace regrow
