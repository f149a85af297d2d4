#include "repair/subset_walk.hpp"

#include <algorithm>

namespace regrow {
namespace {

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
      most_rank = std::max(most_rank, member.rows.size() + member.credit);
    }
    levels_.resize(first_row_.back() * largest_);
    for (std::size_t size = largest_ - 1; size > 0; --size) {
      const bool implied = least_ranks[size] == 0 || least_ranks[size] + most_rank <= least_ranks[size + 1];
      deciding_size_[size] = implied ? deciding_size_[size + 1] : size;
    }
  }

  // Adds each member from `first` to `end` in turn to those chosen. False once the caller has seen enough.
  bool extend(std::size_t first, std::size_t end, unsigned rank) {
    const std::size_t size = chosen_.size() + 1;
    for (std::size_t next = first; next < end; ++next) {
      const std::size_t reach = std::min(largest_, size + members_.size() - next - 1);
      const unsigned enough = least_ranks_[reach];
      if (reach < deciding_size_[size] || rank >= enough) break;

      const unsigned reached = add_member(next, size < reach, rank, enough);
      if (reached >= enough) continue;
      chosen_.push_back(members_[next].id);
      const bool go_on =
          reached < least_ranks_[size] ? report_(chosen_) : extend(next + 1, members_.size(), reached);
      chosen_.pop_back();
      if (!go_on) return false;
    }
    return true;
  }

 private:
  // The rank with this member too, counted no further than `enough`.
  unsigned add_member(std::size_t member, bool for_later_members, unsigned rank, unsigned enough) {
    const std::size_t level_rows = first_row_.back();
    std::size_t level = chosen_.size() * level_rows;
    std::size_t end = first_row_[member + 1];
    if (for_later_members) {
      const std::size_t first = level + first_row_[member];
      levels_.copy(first + level_rows, levels_, first, level_rows - first_row_[member]);
      level += level_rows;
      end = level_rows;
    }
    rank += members_[member].credit;
    for (std::size_t row = level + first_row_[member]; row < level + first_row_[member + 1]; ++row) {
      const auto column = levels_.leading_column(row);
      if (!column) continue;
      if (++rank >= enough) break;
      levels_.eliminate_below(row, *column, level + end);
    }
    return rank;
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
  if (!members.empty()) Walk(members, least_ranks, report).extend(0, leaders, 0);
}

}  // namespace regrow
