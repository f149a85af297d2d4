#include "repair/draw.hpp"

#include <algorithm>

#include "matrix/generators.hpp"

namespace regrow {
namespace {

// Where a cut is tight, a rank rests on a minor of one mix, and a Cauchy matrix has none that is zero. That
// halves the faults of a draw, and leaves none when one node of a fresh interleaved code is repaired.
// The stated odds of sampled repairs assume independent coefficients instead.
Matrix draw_mix(const Block& block, std::size_t rows, std::size_t columns, Random& random) {
  const Field field = block.field();
  const bool cauchy = block.design->minimum_storage() && block.design->verifiable(field.width()) &&
                      rows + columns <= field.max();
  return cauchy ? random_cauchy_matrix(field, rows, columns, random)
                : random_matrix(field, rows, columns, random);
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
      fill_randomly(block.field(), mix.row(row).subspan(heard), random);
    }
    recipe.rebuilds.push_back({node, std::move(slots), std::move(reads), std::move(mix)});
  }
  ignore_own_broadcasts(recipe);
  return recipe;
}

void redraw_row(Matrix& mix, Random& random) {
  fill_randomly(mix.field(), mix.row(random.below(mix.rows())), random);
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
