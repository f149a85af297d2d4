#include "matrix/subset_walk.hpp"

#include <algorithm>
#include <numeric>

#include "base/cancellation.hpp"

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

  Work run(std::size_t leaders) {
    extend(0, leaders, {0, levels_.columns()});
    return work_;
  }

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
      Span larger = add_member(next, span, enough, !may_be_enough);
      if (larger.rank >= enough) continue;
      const bool too_low = larger.rank < least_ranks_[size];
      if (may_be_enough && !too_low) larger = add_member(next, span, enough, true);

      chosen_.push_back(members_[next].id);
      const bool go_on = too_low ? report_(chosen_) : extend(next + 1, members_.size(), larger);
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

    const Work before = work_;
    span.rank += members_[member].credit;
    for (std::size_t row = first; row < own_end; ++row) {
      const auto column = levels_.leading_column(row, span.width);
      if (!column) continue;
      if (++span.rank >= enough) break;
      work_ += levels_.work_of(end - row, *column + 1);
      levels_.eliminate(row, *column, row + 1, end);
      if (*column + 1 == span.width) --span.width;
    }
    cancellation_point(work_ - before + levels_.work_of(0, 0));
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
  Work work_ = 0;
};

// Likewise, a row at a time.
class LossWalk {
 public:
  LossWalk(const Rows& rows, LossShape shape, unsigned least_rank, const LowRank& report)
      : shape_(shape),
        least_rank_(least_rank),
        report_(report),
        level_rows_(static_cast<unsigned>(rows.size())),
        levels_(rows) {
    levels_.resize(rows.size() * (shape.nodes * shape.lose + 1));
  }

  Work run() {
    extend(0);
    return work_;
  }

 private:
  bool extend(unsigned rank) {
    if (rank >= least_rank_) return true;
    const auto count = static_cast<unsigned>(chosen_.size());
    if (count == shape_.nodes * shape_.lose) return report_(chosen_);

    const unsigned taken_of_node = count % shape_.lose;
    const unsigned later_nodes = shape_.nodes - 1 - count / shape_.lose;
    const unsigned after_last = chosen_.empty() ? 0 : end_of_node(chosen_.back());
    const unsigned first = taken_of_node == 0 ? after_last : chosen_.back() + 1;
    const unsigned end = taken_of_node == 0 ? level_rows_ - later_nodes * shape_.packets : after_last;
    for (unsigned row = first; row < end; ++row) {
      if (row + shape_.lose - taken_of_node > end_of_node(row)) continue;
      const bool raised =
          add_row(row, later_nodes > 0 ? level_rows_ : end_of_node(row), rank + 1 == least_rank_);
      chosen_.push_back(row);
      const bool go_on = extend(raised ? rank + 1 : rank);
      chosen_.pop_back();
      if (!go_on) return false;
    }
    return true;
  }

  unsigned end_of_node(unsigned row) const { return (row / shape_.packets + 1) * shape_.packets; }

  // Whether the row raises the rank. Fills the next level up to `end`, unless the walk will stop here.
  bool add_row(unsigned row, unsigned end, bool one_is_enough) {
    const std::size_t next_level = (chosen_.size() + 1) * level_rows_;
    const auto column = levels_.leading_column(next_level - level_rows_ + row);
    if (column && one_is_enough) return true;
    const Work work = levels_.work_of(end - row, levels_.columns());
    work_ += work;
    cancellation_point(work);
    levels_.copy(next_level + row, levels_, next_level - level_rows_ + row, end - row);
    if (column) levels_.eliminate(next_level + row, *column, next_level + row + 1, next_level + end);
    return column.has_value();
  }

  LossShape shape_;
  unsigned least_rank_;
  const LowRank& report_;
  unsigned level_rows_;
  Rows levels_;
  std::vector<unsigned> chosen_;
  Work work_ = 0;
};

// Some members modulo others, whose rank this is, in the columns that are left.
struct Quotient {
  std::vector<Member> members;
  unsigned rank = 0;
};

Quotient modulo(std::span<const Member> common, std::span<const Member> others, Work& work) {
  Quotient quotient;
  Rows rows(others.front().rows.field(), 0, others.front().rows.columns());
  for (const Member& member : common) {
    rows.append(member.rows);
    quotient.rank += member.credit;
  }
  const std::size_t common_rows = rows.size();
  for (const Member& member : others) rows.append(member.rows);

  std::vector<std::size_t> columns(rows.columns());
  std::iota(columns.begin(), columns.end(), 0);
  for (std::size_t row = 0; row < common_rows; ++row) {
    const auto column = rows.leading_column(row);
    if (!column) continue;
    rows.eliminate(row, *column, row + 1, rows.size());
    std::erase(columns, *column);
    ++quotient.rank;
    const Work spent = rows.work_of(rows.size() - row, *column + 1);
    work += spent;
    cancellation_point(spent);
  }

  std::size_t next = common_rows;
  for (const Member& member : others) {
    Rows narrow(rows.field(), member.rows.size(), columns.size());
    for (std::size_t row = 0; row < narrow.size(); ++row, ++next) {
      for (std::size_t i = 0; i < columns.size(); ++i) narrow.set(row, i, rows.get(next, columns[i]));
    }
    quotient.members.push_back({member.id, std::move(narrow), member.credit});
  }
  return quotient;
}

}  // namespace

Work walk_subsets(const std::vector<Member>& members, std::size_t leaders,
                  const std::vector<unsigned>& least_ranks, const LowRank& report) {
  return members.empty() ? 0 : Walk(members, least_ranks, report).run(leaders);
}

Work walk_last_two(const std::vector<Member>& members, std::size_t size, unsigned least_rank,
                   const LowRank& report) {
  const std::size_t chosen = std::min<std::size_t>(size, 2);
  const auto common = std::span(members).first(size - chosen);
  Work work = 0;
  const Quotient quotient = modulo(common, std::span(members).subspan(common.size()), work);
  if (quotient.rank >= least_rank) return work;

  std::vector<unsigned> least_ranks(chosen + 1);
  least_ranks.back() = least_rank - quotient.rank;
  return work +
         walk_subsets(quotient.members, quotient.members.size(), least_ranks, [&](std::vector<unsigned> ids) {
           for (const Member& member : common) ids.push_back(member.id);
           return report(ids);
         });
}

Work walk_losses(const Rows& rows, LossShape shape, unsigned least_rank, const LowRank& report) {
  return LossWalk(rows, shape, least_rank, report).run();
}

}  // namespace regrow
