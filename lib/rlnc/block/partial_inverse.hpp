#pragma once

#include <optional>
#include <regrow/types.hpp>
#include <vector>

#include "base/buffer.hpp"
#include "field/scalar.hpp"
#include "kernel/backend.hpp"

namespace regrow::rlnc {

/// Inverts a matrix in place while its rows arrive, by exchange steps, and allocates only when it is made.
///
/// Each column starts out open, standing for an unknown symbol. A packet that raises the rank takes one open
/// column, which stands for that packet's payload from then on. The column's symbol gets a row, which gives
/// it as a sum over the columns, and is solved once that row is zero in every open column. A packet that is
/// just the symbol of an open column takes it without a row, and so at no cost.
class PartialInverse {
 public:
  static constexpr std::size_t no_column = SIZE_MAX;

  struct Solved {
    std::size_t symbol;
    const std::uint8_t* row;
  };

  PartialInverse(Field field, std::size_t max_columns);

  void reset(std::size_t columns);
  std::size_t rank() const { return rank_; }
  bool full() const { return rank_ == columns_; }

  /// Takes the symbol's own column, if that is open.
  bool take_own_column(std::size_t symbol);
  /// Where to put a packet's coefficients for add_incoming().
  std::span<std::uint8_t> incoming() { return {incoming_, columns_ * word_bytes_}; }
  /// The column that the packet takes; no_column if it is not new.
  std::size_t add_incoming();

  /// The rows that have become solved since the last call.
  std::span<const Solved> newly_solved();

 private:
  template <class Word>
  std::size_t exchange();
  /// Its offset in the row, in bytes.
  std::optional<std::size_t> first_open_nonzero(const std::uint8_t* row) const;
  void close(std::size_t column);
  std::size_t padded_bytes(std::size_t columns) const;

  const kernel::Engine& engine_;
  Scalars scalars_;
  std::size_t word_bytes_;
  std::size_t columns_ = 0;
  std::size_t rank_ = 0;
  std::size_t row_bytes_ = 0;
  std::size_t stride_;
  Buffer storage_;
  std::uint8_t* incoming_;
  std::uint8_t* open_;          // A row with every bit set in the open columns.
  std::size_t first_open_ = 0;  // No byte of `open_` is set before this multiple of 8.
  std::uint8_t* first_row_;
  std::vector<const std::uint8_t*> rows_;
  std::vector<std::size_t> symbols_;  // Of each row.
  std::vector<Element> factors_;
  std::vector<std::size_t> unsolved_;  // Indices of rows.
  std::vector<Solved> solved_;
};

}  // namespace regrow::rlnc
