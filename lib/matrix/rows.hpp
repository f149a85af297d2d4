#pragma once

#include <optional>
#include <regrow/matrix.hpp>
#include <span>
#include <vector>

#include "base/wire.hpp"
#include "base/work.hpp"
#include "field/scalar.hpp"
#include "kernel/row_ops.hpp"

// This folder does the linear algebra on coefficients. A row of coefficients is treated as a short packet, so
// adding a multiple of one row to another runs on the same kernels as the data does. Elimination, and the
// walk over all sets of nodes, are built from that one step.
namespace regrow {

/// A matrix packed in the field's words, so that the SIMD kernels can add its rows. Nothing is checked.
class Rows {
 public:
  /// All zeros.
  Rows(Field field, std::size_t count, std::size_t columns);
  /// Refuses elements outside the field.
  explicit Rows(const Matrix& matrix);

  Field field() const { return field_; }
  std::size_t size() const { return count_; }
  std::size_t columns() const { return columns_; }

  Element get(std::size_t row, std::size_t column) const {
    const std::uint8_t* word = at(row) + (column << word_shift_);
    if (word_shift_ == 0) return *word;
    return word_shift_ == 1 ? load<std::uint16_t>(word) : load<std::uint32_t>(word);
  }
  void set(std::size_t row, std::size_t column, Element value) {
    std::uint8_t* word = at(row) + (column << word_shift_);
    if (word_shift_ == 0) {
      *word = static_cast<std::uint8_t>(value);
    } else if (word_shift_ == 1) {
      store(word, static_cast<std::uint16_t>(value));
    } else {
      store(word, value);
    }
  }
  void assign(std::size_t row, std::span<const Element> elements);
  void read(std::size_t row, std::span<Element> elements) const;
  Matrix matrix() const;

  /// Overwrites rows from `row` on with rows of `source`, which has as many columns.
  void copy(std::size_t row, const Rows& source, std::size_t source_row, std::size_t count = 1);
  void append(const Rows& source, std::size_t source_row, std::size_t count = 1);
  void append(const Rows& source) { append(source, 0, source.size()); }
  /// Overwrites part of a row, from `column` on, with a row of `source`.
  void paste(std::size_t row, std::size_t column, const Rows& source, std::size_t source_row);
  void resize(std::size_t count);
  Rows select(std::span<const unsigned> rows) const;

  /// The last column in which the row is not zero. It is known to be zero from column `width` on.
  std::optional<std::size_t> leading_column(std::size_t row, std::size_t width) const {
    if (width > 0 && get(row, width - 1) != 0) return width - 1;
    return scan_for_leading_column(row, width);
  }
  std::optional<std::size_t> leading_column(std::size_t row) const {
    return scan_for_leading_column(row, columns_);
  }
  /// Clears `column`, which is the leading one of row `pivot`, from the rows from `first` to before `end`.
  void eliminate(std::size_t pivot, std::size_t column, std::size_t first, std::size_t end);
  /// Adds factors[i] times a row of `source`, which has as many columns, to each row i.
  void add_multiples_of(const Rows& source, std::size_t source_row, std::span<const Element> factors) {
    add_multiples_(source.at(source_row), at(0), stride_, factors.data(), count_, stride_);
  }
  /// Of adding multiples of one row to that many others, in that many columns.
  Work work_of(std::size_t rows, std::size_t columns) const {
    return 20 + (rows * (2 + padded_bytes(columns) / row_block_bytes) << word_shift_);
  }
  /// mix * this.
  Rows mixed(const Matrix& mix) const;

  bool equals(std::size_t row, const Rows& other, std::size_t other_row) const {
    return std::memcmp(at(row), other.at(other_row), stride_) == 0;
  }
  bool operator==(const Rows& other) const { return columns_ == other.columns_ && bytes_ == other.bytes_; }

 private:
  std::optional<std::size_t> scan_for_leading_column(std::size_t row, std::size_t width) const;
  template <class Word>
  void eliminate_words(std::size_t pivot, std::size_t column, std::size_t first, std::size_t end);

  std::uint8_t* at(std::size_t row) { return bytes_.data() + row * stride_; }
  const std::uint8_t* at(std::size_t row) const { return bytes_.data() + row * stride_; }
  std::size_t padded_bytes(std::size_t columns) const {
    return ((columns << word_shift_) + row_block_bytes - 1) / row_block_bytes * row_block_bytes;
  }

  Field field_;
  Scalars scalars_;
  AddMultiples add_multiples_;
  unsigned word_shift_;
  std::size_t count_;
  std::size_t columns_;
  std::size_t stride_;
  Bytes bytes_;
};

}  // namespace regrow
