#include "kernel/tiles/row_groups.hpp"

#include <algorithm>
#include <iterator>
#include <numeric>
#include <tuple>

namespace regrow::kernel {
namespace {

// Room for this many saves most small matrices from growing their lists.
constexpr std::size_t usual_count = 4;

// Joining a group saves a second read of the shared columns, and costs a product by zero wherever the row and
// the group differ. A read is taken as half a product.
bool worth_joining(const RowGroup& group, std::span<const Element> row, std::size_t row_columns) {
  if (group.plain_sum) return false;
  // Rows that use few columns may differ in few; giving up early keeps block matrices cheap to prepare.
  std::size_t unused = 0;
  for (const std::size_t column : group.columns) {
    if (row[column] == 0 && 3 * ++unused > group.columns.size()) return false;
  }
  const std::size_t shared = group.columns.size() - unused;
  const std::size_t wasted = unused + (row_columns - shared) * group.rows.size();
  return 2 * wasted <= shared;
}

// A union-find over the columns, in `links`, which has room for one each.
void sort_into_clusters(std::vector<RowGroup>& groups, std::span<std::size_t> links) {
  std::iota(links.begin(), links.end(), 0);
  const auto root = [&](std::size_t column) {
    while (links[column] != column) column = links[column] = links[links[column]];
    return column;
  };
  for (const RowGroup& group : groups) {
    for (const std::size_t column : group.columns) links[root(column)] = root(group.columns[0]);
  }
  for (RowGroup& group : groups)
    group.cluster = group.columns.empty() ? links.size() : root(group.columns[0]);
  // Products go first, as they can hide the wait for their inputs, which sums then find in the cache.
  std::sort(groups.begin(), groups.end(), [](const RowGroup& a, const RowGroup& b) {
    return std::tie(a.cluster, a.plain_sum, a.rows[0]) < std::tie(b.cluster, b.plain_sum, b.rows[0]);
  });
}

}  // namespace

std::vector<RowGroup> group_rows(const Matrix& matrix) {
  std::vector<RowGroup> groups;
  groups.reserve(std::min(usual_count, matrix.rows()));
  std::vector<std::size_t> buffer(matrix.rows() == 0 ? 0 : matrix.columns());
  for (std::size_t index = 0; index < matrix.rows(); ++index) {
    const std::span<const Element> row = matrix.row(index);
    std::size_t count = 0;
    Element all_bits = 0;
    for (std::size_t column = 0; column < row.size(); ++column) {
      buffer[count] = column;
      count += row[column] != 0 ? 1 : 0;
      all_bits |= row[column];
    }
    const std::span<const std::size_t> columns(buffer.data(), count);
    const bool plain_sum = all_bits <= 1;

    const auto group =
        plain_sum ? groups.rend() : std::find_if(groups.rbegin(), groups.rend(), [&](const RowGroup& other) {
          return worth_joining(other, row, count);
        });
    if (group == groups.rend()) {
      groups.push_back({{}, {columns.begin(), columns.end()}, plain_sum});
      groups.back().rows.reserve(usual_count);
      groups.back().rows.push_back(index);
      continue;
    }
    group->rows.push_back(index);
    if (!std::ranges::equal(group->columns, columns)) {
      std::vector<std::size_t> both;
      both.reserve(group->columns.size() + count);
      std::ranges::set_union(group->columns, columns, std::back_inserter(both));
      group->columns = std::move(both);
    }
  }
  if (groups.size() > 1) sort_into_clusters(groups, buffer);
  return groups;
}

std::size_t count_products(const std::vector<RowGroup>& groups) {
  std::size_t products = 0;
  for (const RowGroup& group : groups) {
    if (!group.plain_sum) products += group.rows.size() * group.columns.size();
  }
  return products;
}

}  // namespace regrow::kernel
