#include "repair/subset_walk.hpp"

#include <algorithm>

namespace regrow {
namespace {

std::size_t most_rank_of(const Member& member) { return member.rows.size() + member.credit; }

// A depth-first walk, so that subsets share the elimination of their common first members. Level d of
// `levels_` holds the rows of the later members modulo the d that are chosen.
class Walk {
 public:
  Walk(const std::vector<Member>& members, const std::vector<unsigned>& least_ranks, const LowRank& report)
      : members_(members),
        least_ranks_(least_ranks),
        report_(report),
        largest_(least_ranks.size() - 1),
        levels_(members.front().rows.field(), 0, members.front().rows.columns()),
        deciding_size_(least_ranks.size(), largest_) {
    std::size_t most_rank = 0;
    for (const Member& member : members) {
      levels_.append(member.rows);
      first_row_.push_back(levels_.size());
      most_rank = std::max(most_rank, most_rank_of(member));
    }
    levels_.resize(first_row_.back() * (largest_ + 1));
    for (std::size_t size = largest_ - 1; size > 0; --size) {
      const bool implied = least_ranks[size] == 0 || least_ranks[size] + most_rank <= least_ranks[size + 1];
      deciding_size_[size] = implied ? deciding_size_[size + 1] : size;
    }
  }

  void run(std::size_t leaders) { extend(0, leaders, {0, levels_.columns()}); }

 private:
  // Of the chosen members. Modulo them, every row is zero from column `width` on.
  struct Span {
    unsigned rank;
    std::size_t width;
  };

  // Adds each member from `first` to `end` in turn to those chosen. False once the caller has seen enough.
  bool extend(std::size_t first, std::size_t end, Span span) {
    const std::size_t size = chosen_.size() + 1;
    for (std::size_t next = first; next < end; ++next) {
      const std::size_t reach = std::min(largest_, size + members_.size() - next - 1);
      const unsigned enough = least_ranks_[reach];
      if (reach < deciding_size_[size] || span.rank >= enough) break;

      // The later members cost most, and are not needed if this one is enough.
      const bool may_be_enough = size == reach || span.rank + most_rank_of(members_[next]) >= enough;
      Span wider = add_member(next, span, enough, !may_be_enough);
      if (wider.rank >= enough) continue;
      const bool too_low = wider.rank < least_ranks_[size];
      if (may_be_enough && !too_low) wider = add_member(next, span, enough, true);

      chosen_.push_back(members_[next].id);
      const bool go_on = too_low ? report_(chosen_) : extend(next + 1, members_.size(), wider);
      chosen_.pop_back();
      if (!go_on) return false;
    }
    return true;
  }

  // The span with this member too, taken no further than rank `enough`.
  Span add_member(std::size_t member, Span span, unsigned enough, bool reduce_later_members) {
    const std::size_t level_rows = first_row_.back();
    const std::size_t level = (chosen_.size() + 1) * level_rows;
    const std::size_t first = level + first_row_[member];
    const std::size_t own_end = level + first_row_[member + 1];
    const std::size_t end = reduce_later_members ? level + level_rows : own_end;
    levels_.copy(first, levels_, first - level_rows, end - first);

    span.rank += members_[member].credit;
    for (std::size_t row = first; row < own_end; ++row) {
      const auto column = levels_.leading_column(row, span.width);
      if (!column) continue;
      if (++span.rank >= enough) break;
      levels_.eliminate(row, *column, row + 1, end);
      if (*column + 1 == span.width) --span.width;
    }
    return span;
  }

  const std::vector<Member>& members_;
  const std::vector<unsigned>& least_ranks_;
  const LowRank& report_;
  std::size_t largest_;
  Rows levels_;
  std::vector<std::size_t> first_row_{0};
  // The next size whose least rank does not follow from that of the size after it. A subset that cannot
  // grow to that size need not be visited.
  std::vector<std::size_t> deciding_size_;
  std::vector<unsigned> chosen_;
};

}  // namespace

void walk_subsets(const std::vector<Member>& members, std::size_t leaders,
                  const std::vector<unsigned>& least_ranks, const LowRank& report) {
  if (!members.empty()) Walk(members, least_ranks, report).run(leaders);
}

}  // namespace regrow
