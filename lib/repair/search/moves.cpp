#include "repair/search/moves.hpp"

#include <algorithm>

#include "base/lists.hpp"

namespace regrow {
namespace {

constexpr std::size_t swaps_of_a_sender = 4;

}  // namespace

void Moves::try_kind(MoveKind kind, const RankCut& cut, FoundMove& found) {
  for (const unsigned index : outside(cut)) {
    for (Contribution& changed : changes_of(draft_[index], kind)) {
      Move move = to(index, std::move(changed));
      if (cut.shortfall_after(move.change) >= cut.shortfall()) continue;
      found.helps = true;
      const auto score = cuts_.score(move.change, found.best ? found.best->score.gain + 1 : 0);
      if (!score) continue;
      move.score = *score;
      found.best = std::move(move);
    }
  }
}

std::optional<Move> Moves::any(MoveKind kind, const RankCut& cut) {
  for (const unsigned index : outside(cut)) {
    auto changes = changes_of(draft_[index], kind);
    if (!changes.empty()) return to(index, std::move(changes.front()));
  }
  return std::nullopt;
}

Move Moves::to(std::size_t index, Contribution changed) {
  Terms change(block_, draft_[index], changed);
  effort_.spent += (8 + changed.reads.size()) * block_.rows.work_of(changed.count, changed.weights.columns());
  return {index, std::move(changed), std::move(change)};
}

Slots Moves::unread_by(const Sender& sender) {
  if (effort_.keeps_reads) return {};
  Slots slots = block_.survivors(sender.node);
  std::erase_if(slots, [&](unsigned slot) { return contains(sender.reads, slot); });
  random_.shuffle(slots);
  return slots;
}

std::vector<Contribution> Moves::changes_of(const Contribution& now, MoveKind kind) {
  std::vector<Contribution> changes;
  if (kind == MoveKind::weights) changes.push_back(with_other_weights(now, block_, random_));
  if (kind == MoveKind::coefficients) {
    if (now.mixes()) changes.push_back(with_other_mix(now, random_));
    changes.push_back(with_scaled_weights(now, random_));
  }
  if (kind != MoveKind::swap && kind != MoveKind::extra_read) return changes;

  const Slots unread = unread_by(now);
  const std::size_t reads = kind == MoveKind::swap ? now.reads.size() : 1;
  const std::size_t first_read = random_.below(reads);
  const std::size_t count = std::min(reads * unread.size(), std::max(swaps_of_a_sender, reads));
  for (std::size_t i = 0; i < count; ++i) {
    if (kind == MoveKind::extra_read) {
      changes.push_back(with_read(now, unread[i], random_));
    } else {
      changes.emplace_back(now).reads[(first_read + i) % reads] =
          unread[(i / reads + i % reads) % unread.size()];
    }
  }
  return changes;
}

// The contributions that the cut depends on, in a random order.
std::vector<unsigned> Moves::outside(const RankCut& cut) {
  std::vector<unsigned> indices = first_numbers(draft_.size());
  std::erase_if(indices, [&](unsigned index) { return !cut.depends_on(draft_[index].node); });
  random_.shuffle(indices);
  return indices;
}

}  // namespace regrow
