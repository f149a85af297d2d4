#include "repair/exact.hpp"

#include <algorithm>

#include "base/random.hpp"
#include "matrix/elimination.hpp"

namespace regrow {
namespace {

// With this seed, each node of the (16, 8) code has a first draw that serves all six pairs of lost packets.
constexpr std::uint64_t explicit_seed = 1;
constexpr unsigned explicit_draws = 16;

Matrix columns_of(const Matrix& matrix, std::size_t first, std::size_t count) {
  Matrix part(matrix.field(), matrix.rows(), count);
  for (std::size_t row = 0; row < matrix.rows(); ++row) {
    std::ranges::copy(matrix.row(row).subspan(first, count), part.row(row).begin());
  }
  return part;
}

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
  Matrix kept(mix.field(), mix.rows(), used.size());
  for (std::size_t row = 0; row < mix.rows(); ++row) {
    for (std::size_t i = 0; i < columns.size(); ++i) kept(row, i) = mix(row, columns[i]);
  }
  reads = std::move(used);
  mix = std::move(kept);
}

// A node's term in each lost packet, as `use` times the fewest packets that it can send.
struct Helper {
  Recipe::Send send;
  Matrix use;
};

Helper factorise(unsigned node, Slots reads, Matrix terms) {
  drop_unused(reads, terms);
  const Rows rows(terms);
  Basis basis(rows.field(), rows.columns());
  std::vector<unsigned> independent;
  for (unsigned row = 0; row < rows.size(); ++row) {
    if (basis.add(rows, row)) independent.push_back(row);
  }
  if (basis.full()) return {{node, reads, Matrix::identity(rows.field(), reads.size())}, std::move(terms)};
  const Rows sent = rows.select(independent);
  return {{node, reads, sent.matrix()}, solve(sent, rows).value()};
}

// `terms` holds the node's own terms in the lost packets, of which it rebuilds those from `first_row` on.
Recipe::Rebuild conventional_rebuild(unsigned node, Slots slots, std::size_t first_row,
                                     const std::vector<Helper>& helpers, Slots reads, const Matrix& terms) {
  std::vector<Element> elements;
  for (std::size_t row = first_row; row < first_row + slots.size(); ++row) {
    for (const Helper& helper : helpers) {
      elements.insert(elements.end(), helper.use.row(row).begin(), helper.use.row(row).end());
    }
    elements.insert(elements.end(), terms.row(row).begin(), terms.row(row).end());
  }
  Matrix mix(terms.field(), slots.size(), elements.size() / slots.size(), elements);
  return {node, std::move(slots), std::move(reads), std::move(mix)};
}

// Each row of the first helper's mix fixes a vector modulo the damaged node's span, and every further helper
// that sends that vector gives the damaged node one equation in its own packets.
std::optional<std::vector<Recipe::Send>> aligned_sends(const Block& block, unsigned damaged,
                                                       const std::vector<unsigned>& helpers, Random& random) {
  const std::size_t equations = block.slots_in(Packet::wanted, damaged).size();
  const std::size_t partners = helpers.size() - 1;
  const Slots all = block.survivors(helpers.front());
  Matrix first_mix(block.field(), (equations + partners - 1) / partners, all.size());
  for (std::size_t row = 0; row < first_mix.rows(); ++row) {
    for (Element& factor : first_mix.row(row)) factor = 1 + random.below(block.field().max());
  }

  std::vector<Recipe::Send> sends{{helpers.front(), all, first_mix}};
  Rows vectors = block.broadcasts(sends);
  for (std::size_t partner = 0; partner < std::min(partners, equations); ++partner) {
    vectors.resize((equations - partner + partners - 1) / partners);
    Rows both = block.rows_of(helpers[partner + 1], all);
    both.append(block.rows_of(damaged, all));
    const auto solution = solve(both, vectors);
    if (!solution) return std::nullopt;
    sends.push_back({helpers[partner + 1], all, columns_of(*solution, 0, all.size())});
  }
  return sends;
}

}  // namespace

std::vector<Slots> spanning_slots(const Block& block) {
  std::vector<Slots> slots;
  for (unsigned node = 0; node < block.nodes(); ++node) slots.push_back(block.survivors(node));
  std::vector<unsigned> order = first_numbers(block.nodes());
  std::ranges::stable_sort(order, [&](unsigned a, unsigned b) { return slots[a].size() > slots[b].size(); });

  std::vector<Slots> spanning(block.nodes());
  Basis basis(block.field(), block.rows.columns());
  for (const unsigned node : order) {
    for (const unsigned slot : slots[node]) {
      if (basis.add(block.rows, node * block.packets + slot)) spanning[node].push_back(slot);
    }
  }
  return spanning;
}

Recipe conventional_recipe(const Block& block) {
  const std::vector<Slots> spanning = spanning_slots(block);
  Rows sources(block.field(), 0, block.rows.columns());
  Rows lost = sources;
  std::vector<std::size_t> first_source{0};
  std::vector<std::size_t> first_lost{0};
  for (unsigned node = 0; node < block.nodes(); ++node) {
    sources.append(block.rows_of(node, spanning[node]));
    lost.append(block.rows_of(node, block.slots_in(Packet::wanted, node)));
    first_source.push_back(sources.size());
    first_lost.push_back(lost.size());
  }
  const Matrix solution = solve(sources, lost).value();
  const auto terms_of = [&](unsigned node) {
    return columns_of(solution, first_source[node], spanning[node].size());
  };

  Recipe recipe;
  std::vector<Helper> helpers;
  for (unsigned node = 0; node < block.nodes(); ++node) {
    if (spanning[node].empty()) continue;
    Matrix terms = terms_of(node);
    // A node adds its terms to its own packets itself.
    for (std::size_t row = first_lost[node]; row < first_lost[node + 1]; ++row) {
      std::ranges::fill(terms.row(row), 0);
    }
    Helper helper = factorise(node, spanning[node], std::move(terms));
    if (helper.send.reads.empty()) continue;
    recipe.sends.push_back(helper.send);
    helpers.push_back(std::move(helper));
  }
  for (const unsigned node : block.nodes_with(Packet::wanted)) {
    recipe.rebuilds.push_back(conventional_rebuild(node, block.slots_in(Packet::wanted, node),
                                                   first_lost[node], helpers, spanning[node],
                                                   terms_of(node)));
  }
  return recipe;
}

std::optional<Recipe> explicit_recipe(const Block& block) {
  const unsigned damaged = block.nodes_with(Packet::wanted).front();
  std::vector<unsigned> helpers;
  for (unsigned node = 0; node < block.nodes(); ++node) {
    if (block.survivors(node).size() == block.packets) helpers.push_back(node);
  }
  if (helpers.size() < 2) return std::nullopt;

  const Slots lost = block.slots_in(Packet::wanted, damaged);
  const Slots kept = block.survivors(damaged);
  Random random(explicit_seed);
  for (unsigned draw = 0; draw < explicit_draws; ++draw) {
    auto sends = aligned_sends(block, damaged, helpers, random);
    if (!sends) return std::nullopt;
    Rows known = block.broadcasts(*sends);
    known.append(block.rows_of(damaged, kept));
    if (auto mix = solve(known, block.rows_of(damaged, lost))) {
      Recipe recipe;
      recipe.sends = std::move(*sends);
      recipe.rebuilds.push_back({damaged, lost, kept, std::move(*mix)});
      return recipe;
    }
  }
  return std::nullopt;
}

}  // namespace regrow
