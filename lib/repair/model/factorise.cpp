#include "repair/model/factorise.hpp"

#include <algorithm>

#include "base/lists.hpp"
#include "matrix/elimination.hpp"

namespace regrow {
namespace {

// Drops the reads whose columns in `mix` are zero, and those columns.
void drop_unused(Slots& reads, Matrix& mix) {
  Slots used;
  std::vector<std::size_t> columns;
  for (std::size_t column = 0; column < reads.size(); ++column) {
    std::size_t row = 0;
    while (row < mix.rows() && mix(row, column) == 0) ++row;
    if (row == mix.rows()) continue;
    used.push_back(reads[column]);
    columns.push_back(column);
  }
  if (used.size() == reads.size()) return;
  Matrix kept(mix.field(), mix.rows(), used.size());
  for (std::size_t row = 0; row < mix.rows(); ++row) {
    for (std::size_t i = 0; i < columns.size(); ++i) kept(row, i) = mix(row, columns[i]);
  }
  reads = std::move(used);
  mix = std::move(kept);
}

// A node's term in each lost packet, as `use` times the fewest packets that it can send.
struct HelperTerms {
  Recipe::Send send;
  Matrix use;
};

HelperTerms factorise(unsigned node, Slots reads, Matrix terms) {
  drop_unused(reads, terms);
  const Rows rows(terms);
  Basis basis(rows.field(), rows.columns());
  std::vector<unsigned> independent;
  for (unsigned row = 0; row < rows.size() && !basis.full(); ++row) {
    if (basis.add(rows, row)) independent.push_back(row);
  }
  if (basis.full()) return {{node, reads, Matrix::identity(rows.field(), reads.size())}, std::move(terms)};
  const Rows sent = rows.select(independent);
  return {{node, reads, sent.matrix()}, solve(sent, rows).value()};
}

// `own` holds the node's own terms in its lost packets, which are those from `first_row` on among all.
Recipe::Rebuild rebuild_from(unsigned node, Slots slots, std::size_t first_row,
                             const std::vector<HelperTerms>& helpers, Slots reads, Matrix own) {
  drop_unused(reads, own);
  std::size_t columns = own.columns();
  for (const HelperTerms& helper : helpers) columns += helper.use.columns();
  Matrix mix(own.field(), slots.size(), columns);
  for (std::size_t row = 0; row < slots.size(); ++row) {
    auto next = mix.row(row).begin();
    for (const HelperTerms& helper : helpers) {
      next = std::ranges::copy(helper.use.row(first_row + row), next).out;
    }
    std::ranges::copy(own.row(row), next);
  }
  return {node, std::move(slots), std::move(reads), std::move(mix)};
}

}  // namespace

Matrix columns_of(const Matrix& matrix, std::size_t first, std::size_t count) {
  Matrix part(matrix.field(), matrix.rows(), count);
  for (std::size_t row = 0; row < matrix.rows(); ++row) {
    std::ranges::copy(matrix.row(row).subspan(first, count), part.row(row).begin());
  }
  return part;
}

Recipe factorised_recipe(const Matrix& solution, const std::vector<Slots>& sources,
                         const std::vector<Slots>& lost) {
  Recipe recipe;
  std::vector<HelperTerms> helpers;
  std::vector<Matrix> own_terms;
  std::vector<std::size_t> first_lost{0};
  std::size_t first_source = 0;
  for (unsigned node = 0; node < sources.size(); ++node) {
    Matrix terms = columns_of(solution, first_source, sources[node].size());
    first_source += sources[node].size();
    first_lost.push_back(first_lost.back() + lost[node].size());
    // A node adds its terms to its own packets itself. What it overwrites, it takes from its own broadcast.
    Matrix& own = own_terms.emplace_back(solution.field(), lost[node].size(), terms.columns());
    for (std::size_t column = 0; column < terms.columns(); ++column) {
      if (contains(lost[node], sources[node][column])) continue;
      for (std::size_t row = 0; row < own.rows(); ++row) {
        std::swap(own(row, column), terms(first_lost[node] + row, column));
      }
    }
    if (sources[node].empty()) continue;
    HelperTerms helper = factorise(node, sources[node], std::move(terms));
    if (helper.send.reads.empty()) continue;
    recipe.sends.push_back(helper.send);
    helpers.push_back(std::move(helper));
  }
  for (unsigned node = 0; node < lost.size(); ++node) {
    if (lost[node].empty()) continue;
    recipe.rebuilds.push_back(
        rebuild_from(node, lost[node], first_lost[node], helpers, sources[node], std::move(own_terms[node])));
  }
  return recipe;
}

}  // namespace regrow
