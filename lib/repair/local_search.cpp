#include "repair/local_search.hpp"

#include <algorithm>
#include <utility>

#include "base/lists.hpp"
#include "repair/cut.hpp"

namespace regrow {
namespace {

// More than chance alone is likely to cause.
constexpr std::size_t faults_of_a_check = 12;
// A fault that chance causes outlives this many fresh draws once in 2^24 times, even in GF(2^8).
constexpr unsigned fresh_draws = 3;
constexpr std::size_t swaps_of_a_sender = 4;
// One more packet is read after this many setbacks, fewer with each widening, or once they have cost this
// part of what is left of the budget. Six times the patience saved under 1% of the reads.
constexpr unsigned most_setbacks = 100;
constexpr unsigned parts_of_budget = 24;
// The worst searchable case accepts a step once in e^4 = 55 times.
constexpr unsigned steps_of_a_draw = 500;
constexpr unsigned most_steps_after_budget = 8 * steps_of_a_draw;

// A cut counts for more each time that the search is stuck with it failing, which lifts the search out.
struct KnownCut {
  RankCut cut;
  int weight = 1;
  bool fixable = false;  // Whether that has been shown.
};

struct Move {
  std::size_t index;  // In the draft.
  Contribution changed;
  Terms change;
  int gain = 0;             // In weighted shortfalls of the known cuts.
  std::size_t failing = 0;  // Of the known cuts that depend on the node, after the move.
};

enum class MoveKind { coefficients, swap, weights, widen };

// The checker is slow and a cut is quick. So each fault that the checker finds is kept as a cut, the draft is
// changed a node at a time until all known cuts pass, and only then is the checker asked again.
class LocalSearch {
 public:
  LocalSearch(const Block& block, Effort& effort, Random& random)
      : block_(block), effort_(effort), random_(random), receivers_(block.nodes_with(PacketState::wanted)) {}

  SearchOutcome run(const std::vector<Sender>& first_senders) {
    start_from(first_senders);
    for (unsigned late_steps = 0; late_steps < most_steps_after_budget;) {
      if (effort_.exhausted() && ++late_steps % steps_of_a_draw == 0) start_from(senders());
      if (effort_.exhausted() && !knows_all_faults_ && widen_all()) continue;
      KnownCut* failing = pick_failing();
      if (failing == nullptr && checked_in_full_) {
        narrow();
        if (checked_in_full_) return {recipe_of(block_, draft_), {}};
      }
      if (failing == nullptr) {
        check_in_full();
      } else if (!step(*failing)) {
        return {{}, failing->cut.fault()};
      }
    }
    return {};
  }

 private:
  std::vector<Sender> senders() const {
    std::vector<Sender> all;
    for (const Contribution& contribution : draft_) {
      if (!contribution.kept) all.push_back(contribution);
    }
    return all;
  }

  std::vector<Terms> all_terms() const {
    std::vector<Terms> terms;
    terms.reserve(draft_.size());
    for (const Contribution& contribution : draft_) terms.emplace_back(block_, contribution);
    return terms;
  }

  Slots unread_by(const Sender& sender) {
    if (effort_.keeps_reads) return {};
    Slots slots = block_.survivors(sender.node);
    std::erase_if(slots, [&](unsigned slot) { return contains(sender.reads, slot); });
    random_.shuffle(slots);
    return slots;
  }

  void start_from(const std::vector<Sender>& senders) {
    draft_ = draw(block_, senders, random_);
    const auto terms = all_terms();
    for (KnownCut& known : cuts_) known.cut.start_from(terms);
    check_in_full();
  }

  // Doubles every sender's reads. Each time costs a check, so well past the budget they read all at once.
  bool widen_all() {
    const bool reads_all = effort_.spent > 2 * effort_.budget;
    std::vector<Sender> wider = senders();
    bool widened = false;
    for (Sender& sender : wider) {
      Slots more = unread_by(sender);
      if (!reads_all) more.resize(std::min(more.size(), sender.reads.size()));
      sender.reads.insert(sender.reads.end(), more.begin(), more.end());
      widened = widened || !more.empty();
    }
    if (widened) start_from(wider);
    return widened;
  }

  std::vector<Fault> check(const Draft& draft, std::optional<unsigned> without, std::size_t limit) {
    auto faults = find_faults(block_.after(recipe_of(block_, draft)), {receivers_, without}, limit, random_,
                              effort_.spent);
    // A sample may meet a fault among the survivors that earlier samples missed. No new packet fixes that.
    if (!block_.design->verifiable(block_.field().width())) {
      std::erase_if(faults, [&](const Fault& fault) { return shortfall(block_, fault) > 0; });
    }
    return faults;
  }

  void check_in_full() {
    std::vector<Fault> faults = check(draft_, {}, faults_of_a_check);
    knows_all_faults_ = faults.size() < faults_of_a_check;
    checked_in_full_ = faults.empty();
    learn(std::move(faults));
  }

  void learn(std::vector<Fault> faults) {
    std::erase_if(faults, [&](const Fault& fault) {
      std::vector<unsigned> rows = fault.rows;
      std::ranges::sort(rows);
      return std::ranges::any_of(cuts_,
                                 [&](const KnownCut& known) { return known.cut.fault().rows == rows; });
    });
    if (faults.empty()) return;
    if (!coordinates_) coordinates_.emplace(block_, effort_.spent);
    const auto terms = all_terms();
    for (Fault& fault : faults) {
      std::ranges::sort(fault.rows);
      cuts_.push_back({RankCut(block_, *coordinates_, std::move(fault), effort_.spent)});
      cuts_.back().cut.start_from(terms);
    }
  }

  KnownCut* pick_failing() {
    std::vector<KnownCut*> failing;
    for (KnownCut& known : cuts_) {
      if (known.cut.shortfall() > 0) failing.push_back(&known);
    }
    return failing.empty() ? nullptr : failing[random_.below(failing.size())];
  }

  std::vector<Contribution> changes_of(const Contribution& now, MoveKind kind) {
    std::vector<Contribution> changes;
    if (kind == MoveKind::weights) changes.push_back(with_other_weights(now, block_, random_));
    if (kind == MoveKind::coefficients) {
      if (now.mixes()) changes.push_back(with_other_mix(now, random_));
      changes.push_back(with_scaled_weights(now, random_));
    }
    if (kind != MoveKind::swap && kind != MoveKind::widen) return changes;

    const Slots unread = unread_by(now);
    const std::size_t reads = kind == MoveKind::swap ? now.reads.size() : 1;
    const std::size_t first_read = random_.below(reads);
    const std::size_t count = std::min(reads * unread.size(), std::max(swaps_of_a_sender, reads));
    for (std::size_t i = 0; i < count; ++i) {
      if (kind == MoveKind::widen) {
        changes.push_back(with_read(now, unread[i], random_));
      } else {
        changes.emplace_back(now).reads[(first_read + i) % reads] =
            unread[(i / reads + i % reads) % unread.size()];
      }
    }
    return changes;
  }

  Move move_to(std::size_t index, Contribution changed) {
    Terms change(block_, draft_[index], changed);
    effort_.spent +=
        (8 + changed.reads.size()) * block_.rows.work_of(changed.count, changed.weights.columns());
    return {index, std::move(changed), std::move(change)};
  }

  // Whether the move gains at least that much. Most do not, and a few of the passing cuts show it.
  bool gains(Move& move, int least) const {
    for (const bool failing : {true, false}) {
      for (const KnownCut& known : cuts_) {
        if ((known.cut.shortfall() > 0) != failing || !known.cut.depends_on(move.change.node)) continue;
        if (!failing && move.gain < least) return false;
        const unsigned after = known.cut.shortfall_after(move.change);
        move.gain += known.weight * (static_cast<int>(known.cut.shortfall()) - static_cast<int>(after));
        move.failing += after > 0 ? 1 : 0;
      }
    }
    return move.gain >= least;
  }

  // Raises `best` to the move of this kind that helps the cut, and does the known cuts most good and no harm.
  // False if no move helps the cut.
  bool find_move(const RankCut& cut, MoveKind kind, std::optional<Move>& best) {
    bool helps = false;
    for (const unsigned index : outside(cut)) {
      for (Contribution& changed : changes_of(draft_[index], kind)) {
        Move move = move_to(index, std::move(changed));
        if (cut.shortfall_after(move.change) >= cut.shortfall()) continue;
        helps = true;
        if (gains(move, best ? best->gain + 1 : 0)) best = std::move(move);
      }
    }
    return helps;
  }

  // The contributions that the cut depends on, in a random order.
  std::vector<unsigned> outside(const RankCut& cut) {
    std::vector<unsigned> indices = first_numbers(draft_.size());
    std::erase_if(indices, [&](unsigned index) { return !cut.depends_on(draft_[index].node); });
    random_.shuffle(indices);
    return indices;
  }

  // Where no one change helps the cut, two may: this makes the first blindly.
  std::optional<Move> any_move(const RankCut& cut, MoveKind kind) {
    for (const unsigned index : outside(cut)) {
      auto changes = changes_of(draft_[index], kind);
      if (!changes.empty()) return move_to(index, std::move(changes.front()));
    }
    return std::nullopt;
  }

  // False if the cut is an obstacle.
  bool step(KnownCut& failing) {
    const RankCut& cut = failing.cut;
    const bool late = effort_.exhausted();
    const bool stuck = !late && is_stuck();
    const Work before = effort_.spent;
    std::optional<Move> best;
    bool helped = !stuck && find_move(cut, MoveKind::coefficients, best);
    if (!stuck && !late) helped = find_move(cut, MoveKind::swap, best) || helped;
    if (!stuck && !helped) helped = find_move(cut, MoveKind::weights, best);
    if (!helped && (stuck || late)) helped = find_move(cut, MoveKind::widen, best);
    if (!best || best->gain == 0) {
      raise_failing_weights();
      wasted_ += effort_.spent - before;
    }
    if (best) try_move(std::move(*best));
    if (helped) return true;

    if (!failing.fixable && least_shortfall(block_, senders(), cut.fault(), random_) > 0) return false;
    failing.fixable = true;
    best = any_move(cut, stuck || late ? MoveKind::widen : MoveKind::swap);
    if (!best) best = any_move(cut, random_.below(2) == 0 ? MoveKind::coefficients : MoveKind::weights);
    if (best) make(std::move(*best));
    knows_all_faults_ = false;
    return true;
  }

  bool is_stuck() const {
    return setbacks_ > most_setbacks / (1 + widenings_) ||
           wasted_ > (effort_.budget - effort_.spent) / parts_of_budget;
  }

  void raise_failing_weights() {
    for (KnownCut& known : cuts_) {
      if (known.cut.shortfall() == 0) continue;
      ++known.weight;
      ++setbacks_;
    }
  }

  bool widens(const Move& move) const { return move.changed.reads.size() > draft_[move.index].reads.size(); }

  // While every fault is known, a move is checked on the sets that it affects, and kept only if fewer fail.
  // In a small field that ends much sooner than checking draft after draft.
  void try_move(Move move) {
    const auto fails = [&](const KnownCut& known) {
      return known.cut.shortfall() > 0 && known.cut.depends_on(move.change.node);
    };
    const auto failing = static_cast<std::size_t>(std::ranges::count_if(cuts_, fails));
    knows_all_faults_ = knows_all_faults_ && move.failing < failing;
    if (!knows_all_faults_ || keeps_faults_below(failing, move)) make(std::move(move));
  }

  bool keeps_faults_below(std::size_t limit, const Move& move) {
    Draft changed = draft_;
    changed[move.index] = move.changed;
    std::vector<Fault> faults = check(changed, move.change.node, limit);
    const bool fewer = faults.size() < limit;
    const auto known_before = std::ssize(cuts_);
    learn(std::move(faults));
    // The same reads may be tried again, but not the same coefficients. Of their faults, only those count
    // that the draft has too: the checker names a small set that fails in place of all the sets that hold it.
    if (!fewer && move.changed.reads == draft_[move.index].reads) {
      const auto passes_now = [](const KnownCut& known) { return known.cut.shortfall() == 0; };
      cuts_.erase(std::remove_if(cuts_.begin() + known_before, cuts_.end(), passes_now), cuts_.end());
    }
    return fewer;
  }

  void make(Move move) {
    if (widens(move)) {
      ++widenings_;
      setbacks_ = 0;
      wasted_ = 0;
    }
    for (KnownCut& known : cuts_) known.cut.apply(move.change);
    draft_[move.index] = std::move(move.changed);
    checked_in_full_ = false;
  }

  // Later moves may have made an earlier widening needless.
  void narrow() {
    if (cuts_.empty() || std::exchange(narrowed_, true)) return;
    for (std::size_t index = 0; index < draft_.size(); ++index) {
      for (std::size_t read = draft_[index].reads.size(); read-- > 0;) {
        if (!draft_[index].mixes() || effort_.exhausted()) break;
        Move move = move_to(index, without_read(draft_[index], read));
        if (gains(move, 0) && keeps_faults_below(1, move)) make(std::move(move));
      }
    }
  }

  const Block& block_;
  Effort& effort_;
  Random& random_;
  std::vector<unsigned> receivers_;
  Draft draft_;
  std::optional<Coordinates> coordinates_;  // Not needed if the first draw passes.
  std::vector<KnownCut> cuts_;
  bool knows_all_faults_ = false;  // Whether only known cuts fail.
  bool checked_in_full_ = false;   // Whether the checker has passed this very draft.
  bool narrowed_ = false;
  // Since the last widening, of the steps that gained nothing: the cuts that failed, and the work.
  unsigned setbacks_ = 0;
  Work wasted_ = 0;
  unsigned widenings_ = 0;
};

}  // namespace

SearchOutcome search_locally(const Block& block, const std::vector<Sender>& senders, Effort& effort,
                             Random& random) {
  return LocalSearch(block, effort, random).run(senders);
}

unsigned least_shortfall(const Block& block, std::vector<Sender> senders, const Fault& fault,
                         Random& random) {
  for (Sender& sender : senders) sender.reads = block.survivors(sender.node);
  unsigned least = fault.least_rank;
  for (unsigned tries = 0; tries < fresh_draws && least > 0; ++tries) {
    least = std::min(least, shortfall(block.after(recipe_of(block, draw(block, senders, random))), fault));
  }
  return least;
}

}  // namespace regrow
