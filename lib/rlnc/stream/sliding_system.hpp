#pragma once

#include <vector>

#include "field/scalar.hpp"
#include "kernel/tiles/product.hpp"
#include "rlnc/stream/symbol_ring.hpp"

namespace regrow::rlnc {

/// Gauss-Jordan elimination over the latest symbols of a stream, which allocates only when it is made.
///
/// Each equation is solved for its oldest unknown symbol, its *pivot*: that is the bytes in the pivot's place
/// in the ring, plus its *row* of coefficients times later unknown symbols that are no pivots. So the oldest
/// symbol is in no equation but its own, and dropping that loses nothing about the others. A PartialInverse
/// cannot slide like this, as its rows go on referring to every packet that it was given.
class SlidingSystem {
 public:
  explicit SlidingSystem(const StreamOptions& options);

  /// It holds the positions [begin(), end()), which are at most the history.
  Position begin() const { return begin_; }
  Position end() const { return end_; }
  bool is_known(Position position) const { return states_[column(position)] == State::known; }
  bool knows_all(Position first, Position last) const;
  /// Of a known position.
  ByteView symbol(Position position) const { return ring_[position]; }

  /// Forgets everything, and holds that range.
  void restart(Position begin, Position end);
  /// Neither bound goes back.
  void slide(Position begin, Position end);

  /// Takes one symbol of a source packet's frame.
  void add_symbol(Position position, const StreamPacket& source, std::size_t index);
  /// Takes the sum of the symbols from `first` on, times these coefficients.
  void add_equation(Position first, ByteView coefficients, const std::uint8_t* sum);
  /// The positions that equations have made known. The caller takes them out of the list.
  std::vector<Position>& solved() { return solved_; }

  /// Makes a known position unknown again.
  void forget(Position position) { states_[column(position)] = State::unknown; }
  void drop_equations_before(Position position);

 private:
  enum class State : std::uint8_t { unknown, pivot, known };

  std::size_t column(Position position) const { return static_cast<std::size_t>(position) & (columns_ - 1); }
  std::uint8_t* row(Position pivot) const { return rows_ + column(pivot) * columns_; }
  /// end() if there is none.
  Position first_nonzero(const std::uint8_t* coefficients, Position from) const;
  void add_multiple(const std::uint8_t* source, Element factor, std::uint8_t* target,
                    std::size_t bytes) const {
    add_multiples_(source, target, 0, &factor, 1, bytes);
  }

  void add_term(const std::uint8_t* bytes, std::uint8_t weight);
  void solve_incoming(Position from);
  void substitute(Position position);

  std::size_t columns_;  // A power of two. Rows are rings, like the symbols.
  SymbolRing ring_;
  Scalars scalars_{Field(8)};
  AddMultiples add_multiples_ = add_multiples(Field(8));
  kernel::Product product_;
  Buffer row_storage_;
  std::uint8_t* rows_;
  std::vector<State> states_;
  std::vector<Position> pivots_;
  std::vector<Position> solved_;
  Position begin_ = 0;
  Position end_ = 0;

  // The equation that is being added: incoming_ times the unknown symbols equals the weighted sum of terms_.
  Bytes incoming_;
  std::vector<const std::uint8_t*> terms_;
  Bytes weights_;
  Bytes displaced_;  // What a pivot's place held when its own symbol came.
};

}  // namespace regrow::rlnc
