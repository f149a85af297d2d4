#include "repair/search/random_draw.hpp"

#include <algorithm>

#include "matrix/generators.hpp"

namespace regrow {
namespace {

// When a set of nodes hears only just as many packets as it needs, a square part of one mix must be
// invertible. Every square part of a Cauchy matrix is, which halves the faults of a draw. Sampled repairs
// take independent coefficients instead, as their stated probability assumes them.
Matrix draw_mix(const Block& block, std::size_t rows, std::size_t columns, Random& random) {
  const Field field = block.field();
  const bool cauchy = block.design->minimum_storage() && block.design->verifiable(field.width()) &&
                      rows + columns <= field.max();
  return cauchy ? random_cauchy_matrix(field, rows, columns, random)
                : random_matrix(field, rows, columns, random);
}

// Suppose that one node is rebuilt, every sender sends the same count, and the senders outside a set of k
// nodes send just as many packets as are wanted. The wanted packets then fall into that many equal bands, and
// band i need hear only each sender's packet i. The set's rank rests on one minor in each band, so it is as
// good as with a full matrix, and the rebuild takes a fraction of the products. Returns the number of bands.
//
// Only k senders would send whole nodes, slot by slot. Bands would then never mix, and each could fail by
// itself.
unsigned bands_of_weights(const Block& block, const std::vector<Sender>& senders, std::size_t wanted) {
  const Design& design = *block.design;
  if (!design.minimum_storage() || !design.verifiable(block.field().width()) || senders.size() <= design.k ||
      block.nodes_with(PacketState::wanted).size() != 1) {
    return 1;
  }
  const unsigned count = senders.front().count;
  const bool even = std::ranges::all_of(senders, [&](const Sender& sender) { return sender.count == count; });
  return even && wanted == (senders.size() - design.k + 1) * count ? count : 1;
}

// Zeroes the weights that no node could apply: a node does not receive its own broadcasts, and no other node
// can use the survivors that it keeps to itself.
void silence_unheard(Contribution& contribution, const Block& block) {
  std::size_t column = 0;
  for (unsigned row = 0; row < block.states.size(); ++row) {
    if (block.states[row] != PacketState::wanted) continue;
    const bool heard = (row / block.packets == contribution.node) == contribution.kept;
    for (unsigned sent = 0; !heard && sent < contribution.count; ++sent)
      contribution.weights(sent, column) = 0;
    ++column;
  }
}

Recipe::Send send_of(const Contribution& contribution) {
  Slots reads = contribution.reads;
  std::ranges::sort(reads);
  Matrix mix(contribution.mix.field(), contribution.count, reads.size());
  for (std::size_t read = 0; read < reads.size(); ++read) {
    const std::size_t column = std::ranges::lower_bound(reads, contribution.reads[read]) - reads.begin();
    for (std::size_t row = 0; row < mix.rows(); ++row) mix(row, column) = contribution.mix(read, row);
  }
  return {contribution.node, std::move(reads), std::move(mix)};
}

}  // namespace

Draft random_draft(const Block& block, const std::vector<Sender>& senders, Random& random) {
  const Field field = block.field();
  std::size_t sent = 0;
  std::size_t mixed = 0;
  for (const Sender& sender : senders) {
    sent += sender.count;
    mixed += sender.mixes() ? sender.count : 0;
  }
  const std::size_t wanted = std::ranges::count(block.states, PacketState::wanted);
  const Matrix mixes = draw_mix(block, block.packets, mixed, random);
  Matrix weights = draw_mix(block, sent, wanted, random);
  const unsigned bands = bands_of_weights(block, senders, wanted);
  for (std::size_t row = 0; row < sent; ++row) {
    for (std::size_t column = 0; column < wanted; ++column) {
      if (column * bands / wanted != row % bands) weights(row, column) = 0;
    }
  }

  Draft draft;
  sent = mixed = 0;
  for (const Sender& sender : senders) {
    Matrix mix(field, sender.reads.size(), sender.count);
    Matrix own_weights(field, sender.count, wanted);
    for (std::size_t packet = 0; packet < sender.count; ++packet) {
      std::ranges::copy(weights.row(sent++), own_weights.row(packet).begin());
      if (!sender.mixes()) {
        mix(packet, packet) = 1;
        continue;
      }
      for (std::size_t read = 0; read < mix.rows(); ++read)
        mix(read, packet) = mixes(sender.reads[read], mixed);
      ++mixed;
    }
    draft.push_back({sender, false, std::move(mix), std::move(own_weights)});
  }

  // Mixing a node's own survivors into its new packets does not change their joint span, and at minimum
  // storage only that span counts. Elsewhere a later loss may leave any few of them, so they are mixed in.
  for (const unsigned node : block.nodes_with(PacketState::wanted)) {
    const Slots survivors = block.survivors(node);
    if (block.design->minimum_storage() || survivors.empty()) continue;
    const auto count = static_cast<unsigned>(survivors.size());
    draft.push_back({{node, survivors, count},
                     true,
                     Matrix::identity(field, count),
                     random_matrix(field, count, wanted, random)});
  }
  for (Contribution& contribution : draft) silence_unheard(contribution, block);
  return draft;
}

Recipe recipe_of(const Block& block, const Draft& draft) {
  Recipe recipe;
  for (const Contribution& contribution : draft) {
    if (!contribution.kept) recipe.sends.push_back(send_of(contribution));
  }
  const std::size_t heard = recipe.sent_packets();

  std::size_t first_wanted = 0;
  for (const unsigned node : block.nodes_with(PacketState::wanted)) {
    const auto own =
        std::ranges::find_if(draft, [&](const auto& one) { return one.kept && one.node == node; });
    Slots slots = block.slots_in(PacketState::wanted, node);
    Slots reads = own == draft.end() ? Slots() : own->reads;
    Matrix mix(block.field(), slots.size(), heard + reads.size());
    std::size_t column = 0;
    for (const Contribution& contribution : draft) {
      if (contribution.kept && contribution.node != node) continue;
      for (std::size_t sent = 0; sent < contribution.count; ++sent, ++column) {
        for (std::size_t row = 0; row < mix.rows(); ++row) {
          mix(row, column) = contribution.weights(sent, first_wanted + row);
        }
      }
    }
    first_wanted += slots.size();
    recipe.rebuilds.push_back({node, std::move(slots), std::move(reads), std::move(mix)});
  }
  return recipe;
}

Contribution with_other_mix(Contribution changed, Random& random) {
  const unsigned sent = random.below(changed.count);
  for (std::size_t read = 0; read < changed.reads.size(); ++read) {
    changed.mix(read, sent) = 1 + random.below(changed.mix.field().max());
  }
  return changed;
}

Contribution with_scaled_weights(Contribution changed, Random& random) {
  const Field field = changed.weights.field();
  const Scalars scalars(field);
  const Element scale = 2 + random.below(field.max() - 1);
  for (Element& weight : changed.weights.row(random.below(changed.count))) {
    weight = scalars.multiply(weight, scale);
  }
  return changed;
}

Contribution with_other_weights(Contribution changed, const Block& block, Random& random) {
  fill_randomly(block.field(), changed.weights.row(random.below(changed.count)), random);
  silence_unheard(changed, block);
  return changed;
}

Contribution with_read(Contribution changed, unsigned slot, Random& random) {
  Matrix mix(changed.mix.field(), changed.reads.size() + 1, changed.count);
  for (std::size_t read = 0; read < changed.reads.size(); ++read) {
    std::ranges::copy(changed.mix.row(read), mix.row(read).begin());
  }
  fill_randomly(mix.field(), mix.row(changed.reads.size()), random);
  changed.mix = std::move(mix);
  changed.reads.push_back(slot);
  return changed;
}

Contribution without_read(Contribution changed, std::size_t index) {
  changed.reads.erase(changed.reads.begin() + static_cast<std::ptrdiff_t>(index));
  Matrix mix(changed.mix.field(), changed.reads.size(), changed.count);
  for (std::size_t read = 0; read < mix.rows(); ++read) {
    std::ranges::copy(changed.mix.row(read < index ? read : read + 1), mix.row(read).begin());
  }
  changed.mix = changed.mixes() ? std::move(mix) : Matrix::identity(mix.field(), changed.count);
  return changed;
}

}  // namespace regrow
