#include "repair/search/rank_cut.hpp"

#include <algorithm>
#include <functional>

#include "matrix/elimination.hpp"

namespace regrow {
namespace {

void add_term(Terms& terms, unsigned row, std::span<const Element> factors) {
  terms.rows.push_back(row);
  terms.factors.insert(terms.factors.end(), factors.begin(), factors.end());
}

// The present rows that are not in the set, modulo those that are, in the columns that are left.
Rows reduce_modulo(const Coordinates& coordinates, const std::vector<bool>& in_set, Work& work) {
  const std::vector<unsigned>& basis = coordinates.basis;
  const std::vector<unsigned>& others = coordinates.others;
  const Matrix& of_others = coordinates.of_others;
  std::vector<unsigned> outside = first_numbers(basis.size());
  std::erase_if(outside, [&](unsigned column) { return in_set[basis[column]]; });
  std::vector<unsigned> order = first_numbers(others.size());
  const auto is_in_set = [&](unsigned other) { return in_set[others[other]]; };
  const std::size_t pivots = std::stable_partition(order.begin(), order.end(), is_in_set) - order.begin();

  Rows rows(of_others.field(), order.size() + outside.size(), outside.size());
  for (std::size_t column = 0; column < outside.size(); ++column) rows.set(order.size() + column, column, 1);
  std::vector<Element> elements(outside.size());
  for (std::size_t row = 0; row < order.size(); ++row) {
    for (std::size_t i = 0; i < outside.size(); ++i) elements[i] = of_others(order[row], outside[i]);
    rows.assign(row, elements);
  }
  work += 2 * order.size() * outside.size();

  std::vector<unsigned> columns = first_numbers(outside.size());
  for (std::size_t row = 0; row < pivots; ++row) {
    const auto column = rows.leading_column(row);
    if (!column) continue;
    work += rows.work_of(rows.size() - row, *column + 1);
    rows.eliminate(row, *column, row + 1, rows.size());
    std::erase(columns, *column);
  }

  Rows reduced(rows.field(), in_set.size(), columns.size());
  for (std::size_t row = pivots; row < rows.size(); ++row) {
    const unsigned packet = row < order.size() ? others[order[row]] : basis[outside[row - order.size()]];
    for (std::size_t i = 0; i < columns.size(); ++i) reduced.set(packet, i, rows.get(row, columns[i]));
  }
  return reduced;
}

}  // namespace

Coordinates::Coordinates(const Block& block, Work& work) : of_others(block.field(), 0, 0) {
  Basis span(block.field(), block.rows.columns());
  for (unsigned row = 0; row < block.rows.size(); ++row) {
    if (block.present(row)) (span.add(block.rows, row) ? basis : others).push_back(row);
  }
  of_others = solve(block.rows.select(basis), block.rows.select(others)).value();
  work += basis.size() * block.rows.work_of(block.rows.size(), block.rows.columns());
}

Terms::Terms(const Block& block, const Contribution& contribution) : node(contribution.node) {
  const Matrix terms = contribution.terms();
  for (std::size_t read = 0; read < terms.rows(); ++read) {
    add_term(*this, node * block.packets + contribution.reads[read], terms.row(read));
  }
}

// Addition is XOR, so the difference is the sum of the old terms and the new.
Terms::Terms(const Block& block, const Contribution& before, const Contribution& after) : node(before.node) {
  const Matrix old_terms = before.terms();
  Matrix terms = after.terms();
  for (std::size_t read = 0; read < old_terms.rows(); ++read) {
    const std::size_t still = std::ranges::find(after.reads, before.reads[read]) - after.reads.begin();
    if (still == after.reads.size()) {
      add_term(*this, node * block.packets + before.reads[read], old_terms.row(read));
    } else {
      std::ranges::transform(terms.row(still), old_terms.row(read), terms.row(still).begin(), std::bit_xor());
    }
  }
  for (std::size_t read = 0; read < terms.rows(); ++read) {
    if (std::ranges::all_of(terms.row(read), [](Element factor) { return factor == 0; })) continue;
    add_term(*this, node * block.packets + after.reads[read], terms.row(read));
  }
}

RankCut::RankCut(const Block& block, const Coordinates& coordinates, Fault fault, Work& work)
    : fault_(std::move(fault)),
      work_(&work),
      inside_(block.nodes()),
      packets_(block.field(), 0, 0),
      rebuilt_(packets_),
      trial_(packets_) {
  for (const unsigned node : fault_.nodes) inside_[node] = true;
  std::vector<bool> in_set(block.states.size());
  for (const unsigned row : fault_.rows) in_set[row] = true;
  packets_ = reduce_modulo(coordinates, in_set, work);

  auto rank = static_cast<unsigned>(coordinates.basis.size() - packets_.columns());
  unsigned number = 0;
  for (unsigned row = 0; row < in_set.size(); ++row) {
    if (in_set[row] && block.states[row] == PacketState::absent) ++rank;
    if (block.states[row] != PacketState::wanted) continue;
    if (in_set[row]) wanted_.push_back(number);
    ++number;
  }
  needed_ = fault_.least_rank - std::min(fault_.least_rank, rank);
  rebuilt_ = trial_ = Rows(block.field(), wanted_.size(), packets_.columns());
  factors_.resize(wanted_.size());
}

void RankCut::add(const Terms& terms, Rows& rebuilt) const {
  for (std::size_t term = 0; term < terms.rows.size(); ++term) {
    const Element* all = &terms.factors[terms.factors.size() / terms.rows.size() * term];
    for (std::size_t i = 0; i < wanted_.size(); ++i) factors_[i] = all[wanted_[i]];
    rebuilt.add_multiples_of(packets_, terms.rows[term], factors_);
  }
  *work_ += terms.rows.size() * rebuilt.work_of(rebuilt.size(), rebuilt.columns());
}

unsigned RankCut::trial_shortfall() const {
  unsigned lacking = needed_;
  for (std::size_t row = 0; row < trial_.size() && lacking > 0; ++row) {
    const auto column = trial_.leading_column(row);
    if (!column || --lacking == 0) continue;
    *work_ += trial_.work_of(trial_.size() - row, *column + 1);
    trial_.eliminate(row, *column, row + 1, trial_.size());
  }
  return lacking;
}

unsigned RankCut::shortfall_after(const Terms& change) const {
  if (!depends_on(change.node)) return shortfall_;
  trial_.copy(0, rebuilt_, 0, rebuilt_.size());
  add(change, trial_);
  return trial_shortfall();
}

void RankCut::start_from(const std::vector<Terms>& draft) {
  rebuilt_ = Rows(rebuilt_.field(), rebuilt_.size(), rebuilt_.columns());
  for (const Terms& terms : draft) {
    if (depends_on(terms.node)) add(terms, rebuilt_);
  }
  trial_.copy(0, rebuilt_, 0, rebuilt_.size());
  shortfall_ = trial_shortfall();
}

void RankCut::apply(const Terms& change) {
  if (!depends_on(change.node)) return;
  add(change, rebuilt_);
  trial_.copy(0, rebuilt_, 0, rebuilt_.size());
  shortfall_ = trial_shortfall();
}

}  // namespace regrow
