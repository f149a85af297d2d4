#include "repair/draw.hpp"

#include <algorithm>

#include "matrix/generators.hpp"

namespace regrow {
namespace {

Element nonzero_element(Field field, Random& random) { return 1 + random.below(field.max()); }

std::vector<Element> distinct_elements(Field field, std::size_t count, Random& random) {
  std::vector<Element> elements;
  while (elements.size() < count) {
    const Element element = nonzero_element(field, random);
    if (std::ranges::find(elements, element) == elements.end()) elements.push_back(element);
  }
  return elements;
}

// Where a cut is tight, a rank rests on a minor of one mix, and a Cauchy matrix has none that is zero. That
// halves the faults of a draw, and leaves none when one node of a fresh interleaved code is repaired.
// The stated odds of sampled repairs assume independent coefficients instead.
Matrix draw_mix(const Block& block, std::size_t rows, std::size_t columns, Random& random) {
  const Field field = block.field();
  if (block.design->minimum_storage() && rows + columns <= field.max() &&
      block.design->verifiable(field.width())) {
    const auto points = distinct_elements(field, rows + columns, random);
    return cauchy_matrix(field, std::span(points).first(rows), std::span(points).last(columns));
  }
  Matrix mix(field, rows, columns);
  for (std::size_t row = 0; row < rows; ++row) {
    for (Element& factor : mix.row(row)) factor = nonzero_element(field, random);
  }
  return mix;
}

std::vector<Recipe::Send> draw_sends(const Block& block, const std::vector<Sender>& senders, Random& random) {
  std::size_t mixed = 0;
  for (const Sender& sender : senders) mixed += sender.mixes() ? sender.count : 0;
  const Matrix all = draw_mix(block, mixed, block.packets, random);

  std::vector<Recipe::Send> sends;
  std::size_t next = 0;
  for (const Sender& sender : senders) {
    Matrix mix(block.field(), sender.count, sender.reads.size());
    for (std::size_t row = 0; row < mix.rows(); ++row) {
      if (!sender.mixes()) {
        mix(row, row) = 1;
        continue;
      }
      for (std::size_t i = 0; i < mix.columns(); ++i) mix(row, i) = all(next, sender.reads[i]);
      ++next;
    }
    sends.push_back({sender.node, sender.reads, std::move(mix)});
  }
  return sends;
}

}  // namespace

Recipe draw_recipe(const Block& block, const std::vector<Sender>& senders, Random& random) {
  Recipe recipe;
  recipe.sends = draw_sends(block, senders, random);
  const std::size_t heard = recipe.sent_packets();
  const Matrix all = draw_mix(block, std::ranges::count(block.states, Packet::wanted), heard, random);

  std::size_t next = 0;
  for (const unsigned node : block.nodes_with(Packet::wanted)) {
    Slots slots = block.slots_in(Packet::wanted, node);
    Slots reads = block.survivors(node);
    Matrix mix(block.field(), slots.size(), heard + reads.size());
    for (std::size_t row = 0; row < mix.rows(); ++row) {
      std::ranges::copy(all.row(next++), mix.row(row).begin());
      for (Element& factor : mix.row(row).subspan(heard)) factor = nonzero_element(block.field(), random);
    }
    recipe.rebuilds.push_back({node, std::move(slots), std::move(reads), std::move(mix)});
  }
  ignore_own_broadcasts(recipe);
  return recipe;
}

void redraw_row(Matrix& mix, Random& random) {
  for (Element& factor : mix.row(random.below(mix.rows()))) factor = nonzero_element(mix.field(), random);
}

void ignore_own_broadcasts(Recipe& recipe) {
  for (Recipe::Rebuild& rebuild : recipe.rebuilds) {
    std::size_t first = 0;
    for (const Recipe::Send& send : recipe.sends) {
      for (std::size_t row = 0; send.node == rebuild.node && row < rebuild.mix.rows(); ++row) {
        std::ranges::fill(rebuild.mix.row(row).subspan(first, send.mix.rows()), 0);
      }
      first += send.mix.rows();
    }
  }
}

}  // namespace regrow
