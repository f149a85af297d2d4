// The search draws a random draft, in which helpers read as little as they can, and asks the checker which
// sets of nodes it would leave short of rank. The checker is slow, so each such set is kept as a cut, on
// which a change is judged quickly. The search then picks a failing cut and makes the one change to one
// helper that does the known cuts most good: other coefficients, or another packet to read. When all cuts
// pass, it asks the checker again. Cuts that keep failing count for more, and when patience runs out, one
// helper reads one more packet. Once the effort for reading little is spent, the search draws again with
// twice the reads. It ends when the checker finds nothing, and then drops the reads that have become
// needless; or it ends at a cut that no reads can fix, which only more traffic will.

#include "repair/search/local_search.hpp"

#include <algorithm>

#include "base/cancellation.hpp"
#include "repair/search/moves.hpp"

namespace regrow {
namespace {

// More than chance alone is likely to cause.
constexpr std::size_t faults_of_a_check = 12;
// A fault that chance causes outlives this many fresh draws once in 2^24 times, even in GF(2^8).
constexpr unsigned fresh_draws = 3;
// The worst searchable case accepts a step once in e^4 = 55 times.
constexpr unsigned steps_of_a_draw = 500;

// Says when to read one more packet: after many steps that gained nothing, and sooner each time, or once
// those have cost a part of the effort that is left. Six times the patience saved under 1% of the reads.
class Patience {
 public:
  void note_setback(unsigned failing_cuts, Work work) {
    setbacks_ += failing_cuts;
    wasted_ += work;
  }
  void note_extra_read() {
    setbacks_ = 0;
    wasted_ = 0;
    ++extra_reads_;
  }
  bool ran_out(const Effort& effort) const {
    return effort.saves_reads() && (setbacks_ > most_setbacks / (1 + extra_reads_) ||
                                    wasted_ > (effort.for_reads - effort.spent) / parts_of_effort);
  }

 private:
  static constexpr unsigned most_setbacks = 100;
  static constexpr unsigned parts_of_effort = 24;

  unsigned setbacks_ = 0;
  Work wasted_ = 0;
  unsigned extra_reads_ = 0;
};

class LocalSearch {
 public:
  LocalSearch(const Block& block, Effort& effort, Random& random)
      : block_(block),
        effort_(effort),
        random_(random),
        receivers_(block.nodes_with(PacketState::wanted)),
        cuts_(block, effort.spent),
        moves_(block, draft_, cuts_, effort, random) {}

  SearchOutcome run(std::vector<Sender> first_senders) {
    for (std::vector<Sender> next = std::move(first_senders); !effort_.ran_out(); next = reading_more()) {
      draft_ = random_draft(block_, next, random_);
      cuts_.start_from(draft_);
      if (std::optional<SearchOutcome> outcome = improve()) return std::move(*outcome);
    }
    return {};
  }

 private:
  // Nothing if a new draw is the better hope.
  std::optional<SearchOutcome> improve() {
    unsigned late_steps = 0;
    while (!effort_.ran_out()) {
      std::vector<Fault> faults = check(draft_, {}, faults_of_a_check);
      if (faults.empty()) return SearchOutcome{without_needless_reads(), {}};
      bool knows_all_faults = faults.size() < faults_of_a_check;
      cuts_.learn(std::move(faults), draft_);

      while (KnownCut* failing = cuts_.any_failing(random_)) {
        if (effort_.ran_out()) break;
        if (!effort_.saves_reads() &&
            (++late_steps > steps_of_a_draw || (!knows_all_faults && can_read_more()))) {
          return std::nullopt;
        }
        FoundMove found = best_move(failing->cut);
        if (!found.helps) {
          if (is_obstacle(*failing)) return SearchOutcome{{}, failing->cut.fault()};
          move_blindly(failing->cut);
          knows_all_faults = false;
        } else if (found.best) {
          knows_all_faults = try_move(std::move(*found.best), knows_all_faults);
        }
      }
    }
    return std::nullopt;
  }

  std::vector<Fault> check(const Draft& draft, std::optional<unsigned> without, std::size_t limit) {
    const Recipe recipe = recipe_of(block_, draft);
    auto faults = find_faults(block_.after(recipe), {receivers_, without}, limit, random_, effort_.spent);
    // A sample may meet a fault among the survivors that earlier samples missed. No new packet fixes that.
    if (!block_.design->verifiable(block_.field().width())) {
      std::erase_if(faults, [&](const Fault& fault) { return shortfall(block_, fault) > 0; });
    }
    return faults;
  }

  // Moves that read no more come first, for as long as there is patience and effort for them.
  FoundMove best_move(const RankCut& cut) {
    const Work before = effort_.spent;
    const bool saves_reads = effort_.saves_reads();
    const bool patient = !patience_.ran_out(effort_);
    FoundMove found;
    if (patient) moves_.try_kind(MoveKind::coefficients, cut, found);
    if (patient && saves_reads) moves_.try_kind(MoveKind::swap, cut, found);
    if (patient && !found.helps) moves_.try_kind(MoveKind::weights, cut, found);
    if (!(patient && saves_reads) && !found.helps) moves_.try_kind(MoveKind::extra_read, cut, found);
    if (!found.best || found.best->score.gain == 0) {
      patience_.note_setback(cuts_.raise_failing_weights(), effort_.spent - before);
    }
    cancellation_point(effort_.spent - before);
    return found;
  }

  bool is_obstacle(KnownCut& failing) {
    failing.fixable =
        failing.fixable || least_shortfall(block_, senders(), failing.cut.fault(), random_) == 0;
    return !failing.fixable;
  }

  // Where no one move helps a cut, two may.
  void move_blindly(const RankCut& cut) {
    const bool adds_read = !effort_.saves_reads() || patience_.ran_out(effort_);
    std::optional<Move> move = moves_.any(adds_read ? MoveKind::extra_read : MoveKind::swap, cut);
    if (!move) move = moves_.any(random_.below(2) == 0 ? MoveKind::coefficients : MoveKind::weights, cut);
    if (move) make(std::move(*move));
    effort_.spent += block_.rows.work_of(cuts_.size(), 1);
  }

  // While every fault is known, a move that should leave fewer is made only if the checker agrees. In a small
  // field that ends much sooner than checking draft after draft. Returns whether every fault is still known.
  bool try_move(Move move, bool knows_all_faults) {
    const std::size_t failing = cuts_.failing_outside(move.change.node);
    const bool checked = knows_all_faults && move.score.failing < failing;
    if (!checked || leaves_fewer_faults(move, failing)) make(std::move(move));
    return checked;
  }

  // Checks the sets that the move affects, and learns their faults.
  bool leaves_fewer_faults(const Move& move, std::size_t limit) {
    Draft changed = draft_;
    changed[move.index] = move.changed;
    std::vector<Fault> faults = check(changed, move.change.node, limit);
    const bool fewer = faults.size() < limit;
    const std::size_t known_before = cuts_.size();
    cuts_.learn(std::move(faults), draft_);
    // The same reads may be tried again, but not the same coefficients. Of their faults, only those count
    // that the draft has too: the checker names a small set that fails in place of all the sets that hold it.
    if (!fewer && move.changed.reads == draft_[move.index].reads) cuts_.forget_passing(known_before);
    return fewer;
  }

  void make(Move move) {
    if (move.changed.reads.size() > draft_[move.index].reads.size()) patience_.note_extra_read();
    cuts_.apply(move.change);
    draft_[move.index] = std::move(move.changed);
  }

  // Of a draft that passes. Later moves may have made an extra read needless.
  Recipe without_needless_reads() {
    Recipe as_found = recipe_of(block_, draft_);
    if (cuts_.size() == 0) return as_found;
    for (std::size_t index = 0; index < draft_.size(); ++index) {
      for (std::size_t read = draft_[index].reads.size(); read-- > 0;) {
        if (!draft_[index].mixes() || !effort_.saves_reads()) break;
        Move move = moves_.to(index, without_read(draft_[index], read));
        if (cuts_.score(move.change, 0) && leaves_fewer_faults(move, 1)) make(std::move(move));
      }
    }
    Recipe leaner = recipe_of(block_, draft_);
    return leaner.read_packets() < as_found.read_packets() && check(draft_, {}, 1).empty() ? leaner
                                                                                           : as_found;
  }

  std::vector<Sender> senders() const {
    std::vector<Sender> all;
    for (const Contribution& contribution : draft_) {
      if (!contribution.kept) all.push_back(contribution);
    }
    return all;
  }

  bool can_read_more() const {
    return !effort_.keeps_reads && std::ranges::any_of(draft_, [&](const Contribution& sender) {
      return sender.reads.size() < block_.survivors(sender.node).size();
    });
  }

  // Doubles every sender's reads. Each time costs a check, so well past the effort they read all at once.
  std::vector<Sender> reading_more() {
    const bool reads_all = effort_.spent > 2 * effort_.for_reads;
    std::vector<Sender> all = senders();
    for (Sender& sender : all) {
      Slots more = moves_.unread_by(sender);
      if (!reads_all) more.resize(std::min(more.size(), sender.reads.size()));
      sender.reads.insert(sender.reads.end(), more.begin(), more.end());
    }
    return all;
  }

  const Block& block_;
  Effort& effort_;
  Random& random_;
  std::vector<unsigned> receivers_;
  Draft draft_;
  KnownCuts cuts_;
  Moves moves_;
  Patience patience_;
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
    least = std::min(least,
                     shortfall(block.after(recipe_of(block, random_draft(block, senders, random))), fault));
  }
  return least;
}

}  // namespace regrow
