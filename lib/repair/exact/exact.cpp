#include "repair/exact/exact.hpp"

#include <algorithm>

#include "base/fail.hpp"
#include "base/lists.hpp"
#include "base/random.hpp"
#include "matrix/elimination.hpp"
#include "repair/model/inventory.hpp"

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

// `own` holds the node's own terms in its lost packets, which are those from `first_row` on among all.
Recipe::Rebuild rebuild_from(unsigned node, Slots slots, std::size_t first_row,
                             const std::vector<Helper>& helpers, Slots reads, Matrix own) {
  drop_unused(reads, own);
  std::vector<Element> elements;
  for (std::size_t row = 0; row < slots.size(); ++row) {
    for (const Helper& helper : helpers) {
      const auto use = helper.use.row(first_row + row);
      elements.insert(elements.end(), use.begin(), use.end());
    }
    elements.insert(elements.end(), own.row(row).begin(), own.row(row).end());
  }
  Matrix mix(own.field(), slots.size(), elements.size() / slots.size(), elements);
  return {node, std::move(slots), std::move(reads), std::move(mix)};
}

// The packets that `goal` wants, from independent slots of each node of `held`, if those determine them.
std::optional<Recipe> decoding_recipe(const Block& held, const std::vector<Slots>& sources,
                                      const Block& goal) {
  Rows known(held.field(), 0, held.rows.columns());
  Rows lost_rows = known;
  std::vector<Slots> lost(held.nodes());
  for (unsigned node = 0; node < held.nodes(); ++node) {
    lost[node] = goal.slots_in(PacketState::wanted, node);
    known.append(held.rows_of(node, sources[node]));
    lost_rows.append(goal.rows_of(node, lost[node]));
  }
  const std::optional<Matrix> solution = solve(known, lost_rows);
  if (!solution) return std::nullopt;
  return factorised_recipe(*solution, sources, lost);
}

// A node sends at most as many packets as were lost, so few full nodes cost least.
std::vector<unsigned> fullest_first(const std::vector<Slots>& slots) {
  std::vector<unsigned> order = first_numbers(slots.size());
  std::ranges::stable_sort(order, [&](unsigned a, unsigned b) { return slots[a].size() > slots[b].size(); });
  return order;
}

// Gathers independent packets of a block, in the order in which they are offered.
class SourcePicker {
 public:
  explicit SourcePicker(const Block& block)
      : block_(block), basis_(block.field(), block.rows.columns()), slots_(block.nodes()) {}

  void offer(unsigned node, const Slots& slots) {
    for (const unsigned slot : slots) {
      if (basis_.add(block_.rows, node * block_.packets + slot)) slots_[node].push_back(slot);
    }
    std::ranges::sort(slots_[node]);
  }

  void offer_fullest_first(const std::vector<Slots>& slots) {
    for (const unsigned node : fullest_first(slots)) offer(node, slots[node]);
  }

  const std::vector<Slots>& slots() const { return slots_; }

 private:
  const Block& block_;
  Basis basis_;
  std::vector<Slots> slots_;
};

std::vector<Slots> all_survivors(const Block& block) {
  std::vector<Slots> slots(block.nodes());
  for (unsigned node = 0; node < block.nodes(); ++node) slots[node] = block.survivors(node);
  return slots;
}

// The block's lost packets from its originals, as the solver would have them. It reads from the fullest nodes
// first, or before those from the damaged ones if `own_first`. All blocks of a fresh code are alike, so the
// block's slots can stand for the first ones of the code.
std::optional<Recipe> recipe_from_originals(const Block& block, bool own_first) {
  const unsigned stride = block.design->packets;
  std::vector<Slots> originals(block.nodes());
  std::vector<Slots> lost(block.nodes());
  std::vector<unsigned> wanted;
  for (unsigned node = 0; node < block.nodes(); ++node) {
    originals[node] = block.slots_in(PacketState::original, node);
    lost[node] = block.slots_in(PacketState::wanted, node);
    for (const unsigned slot : lost[node]) wanted.push_back(node * stride + slot);
  }
  const auto is_free = [&](unsigned node) { return own_first && !lost[node].empty(); };
  std::vector<unsigned> order = fullest_first(originals);
  std::stable_partition(order.begin(), order.end(), is_free);
  std::vector<Held> held;
  std::size_t free = 0;
  for (const unsigned node : order) {
    for (const unsigned slot : originals[node]) held.push_back({node * stride + slot});
    if (is_free(node)) free = held.size();
  }

  const std::optional<Solution> solution = solve_packets(block.code, {held, wanted, free, true});
  if (!solution) return std::nullopt;
  const RisingReads reads = rising_reads(*solution, held);
  const Matrix matrix = matrix_of(solution->transform(reads.places.size(), reads.places), block.field());
  return factorised_recipe(matrix, slots_by_node(block.code, reads.packets), lost);
}

// Each row of the first helper's mix fixes a vector modulo the damaged node's span, and every further helper
// that sends that vector gives the damaged node one equation in its own packets.
std::optional<std::vector<Recipe::Send>> aligned_sends(const Block& block, unsigned damaged,
                                                       const std::vector<unsigned>& helpers, Random& random) {
  const std::size_t equations = block.slots_in(PacketState::wanted, damaged).size();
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

// A helper may send any basis of its broadcasts. In the one that factorise() picks, the first packets of a
// wholly lost node are plain sums of what is heard, which spares half of the rebuild's products at (4,2).
Recipe in_cheaper_bases(const std::vector<Recipe::Send>& sends, unsigned node, const Slots& lost,
                        const Matrix& mix) {
  Recipe recipe;
  std::vector<Helper> helpers;
  std::size_t first = 0;
  for (const Recipe::Send& send : sends) {
    Matrix terms = columns_of(mix, first, send.packets()) * send.mix;
    recipe.sends.push_back(helpers.emplace_back(factorise(send.node, send.reads, std::move(terms))).send);
    first += send.packets();
  }
  recipe.rebuilds.push_back(rebuild_from(node, lost, 0, helpers, {}, Matrix(mix.field(), lost.size(), 0)));
  return recipe;
}

}  // namespace

std::vector<Slots> spanning_slots(const Block& block) {
  SourcePicker sources(block);
  sources.offer_fullest_first(all_survivors(block));
  return sources.slots();
}

Recipe conventional_recipe(const Block& block) {
  // A stripe has a closed form. In a larger block, the helpers are chosen by the rank that each adds.
  if (block.code.layout() == Layout::interleaved && !contains(block.states, PacketState::changed)) {
    if (std::optional<Recipe> recipe = recipe_from_originals(block, false)) return std::move(*recipe);
  }
  return overwriting_recipe(block, block);
}

Recipe overwriting_recipe(const Block& held, const Block& goal) {
  SourcePicker sources(held);
  sources.offer_fullest_first(all_survivors(goal));
  sources.offer_fullest_first(all_survivors(held));
  auto recipe = decoding_recipe(held, sources.slots(), goal);
  if (!recipe) fail(ErrorKind::unrecoverable, "the surviving packets do not determine the lost ones");
  return std::move(*recipe);
}

bool is_cheaper(const Recipe& left, const Recipe& right) {
  return std::pair(left.sent_packets(), left.read_packets()) <
         std::pair(right.sent_packets(), right.read_packets());
}

Recipe factorised_recipe(const Matrix& solution, const std::vector<Slots>& sources,
                         const std::vector<Slots>& lost) {
  Recipe recipe;
  std::vector<Helper> helpers;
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
    Helper helper = factorise(node, sources[node], std::move(terms));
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

std::optional<Recipe> layered_recipe(const Block& block) { return recipe_from_originals(block, true); }

std::optional<Recipe> explicit_recipe(const Block& block) {
  const unsigned damaged = block.nodes_with(PacketState::wanted).front();
  std::vector<unsigned> helpers;
  for (unsigned node = 0; node < block.nodes(); ++node) {
    if (block.survivors(node).size() == block.packets) helpers.push_back(node);
  }
  if (helpers.size() < 2) return std::nullopt;

  const Slots lost = block.slots_in(PacketState::wanted, damaged);
  const Slots kept = block.survivors(damaged);
  Random random(explicit_seed);
  for (unsigned draw = 0; draw < explicit_draws; ++draw) {
    auto sends = aligned_sends(block, damaged, helpers, random);
    if (!sends) return std::nullopt;
    Rows known = block.broadcasts(*sends);
    known.append(block.rows_of(damaged, kept));
    if (auto mix = solve(known, block.rows_of(damaged, lost))) {
      if (kept.empty()) return in_cheaper_bases(*sends, damaged, lost, *mix);
      Recipe recipe;
      recipe.sends = std::move(*sends);
      recipe.rebuilds.push_back({damaged, lost, kept, std::move(*mix)});
      return recipe;
    }
  }
  return std::nullopt;
}

}  // namespace regrow
