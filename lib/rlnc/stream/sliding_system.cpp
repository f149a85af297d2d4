#include "rlnc/stream/sliding_system.hpp"

#include <algorithm>
#include <utility>

namespace regrow::rlnc {

SlidingSystem::SlidingSystem(const StreamOptions& options)
    : columns_(std::bit_ceil(std::max(options.history, row_block_bytes))),
      ring_(options.history, options.symbol_size),
      product_(Field(8), options.window + 1),
      rows_(row_storage_.reserve(columns_ * columns_)),
      states_(columns_),
      incoming_(columns_),
      displaced_(options.symbol_size) {
  pivots_.reserve(options.history);
  solved_.reserve(options.history);
  terms_.reserve(options.window + 1);
  weights_.reserve(options.window + 1);
}

bool SlidingSystem::knows_all(Position first, Position last) const {
  while (first < last && is_known(first)) ++first;
  return first == last;
}

void SlidingSystem::restart(Position begin, Position end) {
  std::ranges::fill(states_, State::unknown);
  pivots_.clear();
  solved_.clear();
  begin_ = begin;
  end_ = end;
}

void SlidingSystem::slide(Position begin, Position end) {
  if (!pivots_.empty()) drop_equations_before(begin);
  if (!solved_.empty()) std::erase_if(solved_, [&](Position position) { return position < begin; });
  for (Position position = std::max(end_, begin); position < end; ++position) forget(position);
  begin_ = begin;
  end_ = end;
}

void SlidingSystem::drop_equations_before(Position position) {
  std::erase_if(pivots_, [&](Position pivot) {
    if (pivot < position) forget(pivot);
    return pivot < position;
  });
}

Position SlidingSystem::first_nonzero(const std::uint8_t* coefficients, Position from) const {
  while (from < end_ && coefficients[column(from)] == 0) ++from;
  return from;
}

void SlidingSystem::add_term(const std::uint8_t* bytes, std::uint8_t weight) {
  terms_.push_back(bytes);
  weights_.push_back(weight);
}

void SlidingSystem::add_symbol(Position position, const StreamPacket& source, std::size_t index) {
  const std::span<std::uint8_t> place = ring_[position];
  const State before = std::exchange(states_[column(position)], State::known);
  if (before == State::pivot) std::ranges::copy(place, displaced_.begin());
  write_frame_symbol(source, index, place);
  if (before == State::unknown && !pivots_.empty()) substitute(position);
  if (before != State::pivot) return;

  // Its equation now tells of the later symbols in its row.
  std::erase(pivots_, position);
  std::copy_n(row(position), columns_, incoming_.begin());
  terms_.clear();
  weights_.clear();
  add_term(displaced_.data(), 1);
  add_term(place.data(), 1);
  solve_incoming(position + 1);
}

void SlidingSystem::add_equation(Position first, ByteView coefficients, const std::uint8_t* sum) {
  std::ranges::fill(incoming_, 0);
  terms_.clear();
  weights_.clear();
  add_term(sum, 1);
  Position position = first;
  for (const std::uint8_t coefficient : coefficients) {
    const State state = states_[column(position)];
    if (state == State::unknown) {
      incoming_[column(position)] ^= coefficient;
    } else if (coefficient != 0) {
      add_term(ring_[position].data(), coefficient);
      if (state == State::pivot) add_multiple(row(position), coefficient, incoming_.data(), columns_);
    }
    ++position;
  }
  solve_incoming(first);
}

// The coefficients come first, so an equation that tells nothing new costs no work on the symbols.
void SlidingSystem::solve_incoming(Position from) {
  const Position pivot = first_nonzero(incoming_.data(), from);
  if (pivot == end_) return;
  const Element scale = scalars_.inverse(std::exchange(incoming_[column(pivot)], 0));
  for (std::uint8_t& weight : weights_) weight = static_cast<std::uint8_t>(scalars_.multiply(scale, weight));
  const std::uint8_t* const weights[] = {weights_.data()};
  std::uint8_t* const place[] = {ring_[pivot].data()};
  product_.apply(weights, terms_, place, displaced_.size());

  const bool is_solved = first_nonzero(incoming_.data(), pivot) == end_;
  states_[column(pivot)] = is_solved ? State::known : State::pivot;
  if (is_solved) {
    solved_.push_back(pivot);
  } else {
    std::memset(row(pivot), 0, columns_);
    add_multiple(incoming_.data(), scale, row(pivot), columns_);
  }
  substitute(pivot);
  if (!is_solved) pivots_.push_back(pivot);
}

// Takes a position that has become known, or a pivot, out of the rows of the earlier pivots.
void SlidingSystem::substitute(Position position) {
  std::erase_if(pivots_, [&](Position pivot) {
    if (pivot > position) return false;
    const Element factor = std::exchange(row(pivot)[column(position)], 0);
    if (factor == 0) return false;
    if (!is_known(position)) add_multiple(row(position), factor, row(pivot), columns_);
    add_multiple(ring_[position].data(), factor, ring_[pivot].data(), ring_.padded_size());
    if (first_nonzero(row(pivot), pivot) != end_) return false;
    states_[column(pivot)] = State::known;
    solved_.push_back(pivot);
    return true;
  });
}

}  // namespace regrow::rlnc
