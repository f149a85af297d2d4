#include "repair/exact.hpp"

#include <algorithm>

#include "base/fail.hpp"
#include "base/random.hpp"
#include "code/layers.hpp"
#include "matrix/elimination.hpp"

namespace regrow {
namespace {

// With this seed, each node of the (16, 8) code has a first draw that serves all six pairs of lost packets.
constexpr std::uint64_t explicit_seed = 1;
constexpr unsigned explicit_draws = 16;
constexpr unsigned most_layers = 3;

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
  Rows lost = known;
  std::vector<std::size_t> first_source{0};
  std::vector<std::size_t> first_lost{0};
  for (unsigned node = 0; node < held.nodes(); ++node) {
    known.append(held.rows_of(node, sources[node]));
    lost.append(goal.rows_of(node, goal.slots_in(PacketState::wanted, node)));
    first_source.push_back(known.size());
    first_lost.push_back(lost.size());
  }
  const std::optional<Matrix> solution = solve(known, lost);
  if (!solution) return std::nullopt;

  Recipe recipe;
  std::vector<Helper> helpers;
  std::vector<Matrix> own_terms;
  for (unsigned node = 0; node < held.nodes(); ++node) {
    Matrix terms = columns_of(*solution, first_source[node], sources[node].size());
    // A node adds its terms to its own packets itself. What it overwrites, it takes from its own broadcast.
    Matrix& own =
        own_terms.emplace_back(held.field(), first_lost[node + 1] - first_lost[node], terms.columns());
    for (std::size_t column = 0; column < terms.columns(); ++column) {
      if (!goal.present(node * goal.packets + sources[node][column])) continue;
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
  for (const unsigned node : goal.nodes_with(PacketState::wanted)) {
    recipe.rebuilds.push_back(rebuild_from(node, goal.slots_in(PacketState::wanted, node), first_lost[node],
                                           helpers, sources[node], std::move(own_terms[node])));
  }
  return recipe;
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

  // A node sends at most as many packets as were lost, so few full nodes cost least.
  void offer_fullest_first(const std::vector<Slots>& slots) {
    std::vector<unsigned> order = first_numbers(slots.size());
    std::ranges::stable_sort(order,
                             [&](unsigned a, unsigned b) { return slots[a].size() > slots[b].size(); });
    for (const unsigned node : order) offer(node, slots[node]);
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

// `chosen` has a flag for each layer.
std::optional<Recipe> recipe_within(const Block& block, const Layers& layers,
                                    const std::vector<bool>& chosen) {
  std::vector<Slots> inside(block.nodes());
  for (unsigned row = 0; row < block.states.size(); ++row) {
    const unsigned node = row / block.packets;
    const unsigned slot = row % block.packets;
    bool held = false;
    for (unsigned layer = 0; layer < chosen.size(); ++layer) {
      held |= chosen[layer] && layers.holds(layer, node, slot % layers.slots());
    }
    if (!held && block.states[row] == PacketState::wanted) return std::nullopt;
    if (held && block.states[row] == PacketState::original) inside[node].push_back(slot);
  }
  SourcePicker sources(block);
  for (const unsigned node : block.nodes_with(PacketState::wanted)) sources.offer(node, inside[node]);
  sources.offer_fullest_first(inside);
  return decoding_recipe(block, sources.slots(), block);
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

}  // namespace

std::vector<Slots> spanning_slots(const Block& block) {
  SourcePicker sources(block);
  sources.offer_fullest_first(all_survivors(block));
  return sources.slots();
}

Recipe conventional_recipe(const Block& block) { return overwriting_recipe(block, block); }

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

std::optional<Recipe> layered_recipe(const Block& block) {
  const Layers layers(block.design->n, block.design->k);
  std::optional<Recipe> best;
  // All layers but one hold every packet.
  for (unsigned count = 1; !best && count <= std::min(most_layers, layers.count() - 2); ++count) {
    std::vector<bool> chosen(count, true);
    chosen.resize(layers.count());
    do {
      auto recipe = recipe_within(block, layers, chosen);
      if (recipe && (!best || is_cheaper(*recipe, *best))) best = std::move(recipe);
    } while (std::prev_permutation(chosen.begin(), chosen.end()));
  }
  return best;
}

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
      Recipe recipe;
      recipe.sends = std::move(*sends);
      recipe.rebuilds.push_back({damaged, lost, kept, std::move(*mix)});
      return recipe;
    }
  }
  return std::nullopt;
}

}  // namespace regrow
