// Each parity buffer gives a check: a sum of buffers that is zero. A buffer that is not read is one more
// unknown, and costs one check to eliminate. That is allowed while the checks that remain still determine the
// lost buffers. Some unknowns then vanish for free, as the rest of a group does with its local parity. The
// search chooses what to eliminate so that the most buffers go unread.
#include "reed_solomon/fewest_reads.hpp"

#include <algorithm>

#include "matrix/rows.hpp"
#include "reed_solomon/coder.hpp"

namespace regrow {
namespace {

constexpr Work read_search_budget = 20'000'000;

// There is a row for each buffer, which after `lost` columns has its weight in each check. Those first
// columns record how much of each lost buffer's row has been added to it. So a row that ends within them
// cannot be eliminated without giving up a lost buffer, and a row of zeros is in no check that is left.
class ReadSearch {
 public:
  ReadSearch(std::vector<unsigned> order, std::size_t lost, std::size_t to_beat)
      : order_(std::move(order)), lost_(lost), to_beat_(to_beat) {}

  /// Decides about the buffers of the rows from `first` on.
  void search(const Rows& rows, std::size_t first) {
    std::vector<std::pair<std::size_t, std::size_t>> open;  // Rows, and their leading columns.
    const std::size_t reads_before = reads_.size();
    for (std::size_t row = first; row < rows.size(); ++row) {
      const std::optional<std::size_t> column = rows.leading_column(row);
      if (column && *column < lost_) reads_.push_back(order_[row]);
      if (column && *column >= lost_) open.emplace_back(row, *column);
    }
    for (const auto& [row, column] : open) {
      if (reads_.size() >= to_beat_ || work_ > read_search_budget) break;
      work_ += 3 * rows.work_of(rows.size(), rows.columns());
      leave_unread(rows, row, column);
      reads_.push_back(order_[row]);
    }
    if (open.empty() && reads_.size() < to_beat_) {
      best_ = reads_;
      to_beat_ = reads_.size();
    }
    reads_.resize(reads_before);
  }

  std::optional<std::vector<unsigned>> best() && {
    if (best_) std::ranges::sort(*best_);
    return std::move(best_);
  }

 private:
  void leave_unread(const Rows& rows, std::size_t row, std::size_t column) {
    Rows rest = rows;
    const Rows zeros(rows.field(), 1, rows.columns());
    for (std::size_t later = row + 1; later < rows.size(); ++later) {
      // These are among the reads already.
      if (rows.leading_column(later) < lost_) rest.copy(later, zeros, 0);
    }
    rest.eliminate(row, column, row + 1, rest.size());
    search(rest, row + 1);
  }

  std::vector<unsigned> order_;  // The buffer of each row.
  std::size_t lost_;
  std::size_t to_beat_;
  std::vector<unsigned> reads_;
  std::optional<std::vector<unsigned>> best_;
  Work work_ = 0;
};

}  // namespace

std::optional<std::vector<unsigned>> find_fewer_reads(const Matrix& parity,
                                                      std::span<const unsigned> survivors,
                                                      std::span<const unsigned> lost, std::size_t to_beat) {
  const std::size_t checks = parity.rows();
  const std::size_t k = parity.columns();
  // First come the buffers that cannot be read. Of the others, the last parity is the first to go unread.
  std::vector<unsigned> order = buffers_other_than(static_cast<unsigned>(k + checks), lost, survivors);
  const std::size_t first_lost = order.size();
  order.insert(order.end(), lost.begin(), lost.end());
  const std::size_t first_survivor = order.size();
  order.insert(order.end(), survivors.rbegin(), survivors.rend());

  Rows rows(parity.field(), order.size(), lost.size() + checks);
  for (std::size_t row = 0; row < order.size(); ++row) {
    if (row >= first_lost && row < first_survivor) rows.set(row, row - first_lost, 1);
    for (std::size_t check = 0; check < checks; ++check) {
      const std::size_t buffer = order[row];
      rows.set(row, lost.size() + check, buffer < k ? parity(check, buffer) : Element{buffer == k + check});
    }
  }
  for (std::size_t row = 0; row < first_survivor; ++row) {
    if (const auto column = rows.leading_column(row)) rows.eliminate(row, *column, row + 1, rows.size());
  }
  ReadSearch search(std::move(order), lost.size(), to_beat);
  search.search(rows, first_survivor);
  return std::move(search).best();
}

}  // namespace regrow
