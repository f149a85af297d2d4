#include "kernel/schedule.hpp"

#include <algorithm>
#include <bit>
#include <limits>

#include "field/elements.hpp"

namespace regrow::kernel {
namespace {

constexpr std::size_t unlimited = std::numeric_limits<std::size_t>::max();
constexpr std::size_t max_stored_table_bytes = 4 << 20;
constexpr std::size_t min_panel_steps = 2;
constexpr std::size_t max_direct_columns = 32;
constexpr std::size_t direct_slice = 4 << 10;
// Inputs that several groups read should still be in a core's second-level cache when the last one does.
constexpr std::size_t shared_input_bytes = 128 << 10;

// The size of the next part, when `left` items are cut into near-equal parts of at most `limit`.
std::size_t next_part(std::size_t left, std::size_t limit) {
  if (left <= limit) return left;
  const std::size_t parts = (left + limit - 1) / limit;
  return (left + parts - 1) / parts;
}

// Adds the tiles that cover all of a group's rows, in some of its columns.
void add_tiles(Schedule& schedule, const Matrix& matrix, const RowGroup& group, bool uses_panel,
               std::span<const std::size_t> columns) {
  const Engine& engine = *schedule.engine;
  for (std::size_t done = 0; done < group.rows.size();) {
    const std::size_t left = group.rows.size() - done;
    std::size_t count = 0;
    Kernel kernel;
    if (!uses_panel) {
      count = next_part(left, engine.direct_rows);
      kernel = group.plain_sum ? engine.sum : engine.direct[count - 1];
    } else if (done == 0) {
      count = engine.lead_rows;
      kernel = engine.lead;
    } else {
      count = next_part(left, engine.follow_rows);
      kernel = engine.follow[count - 1];
    }
    const std::span<const std::size_t> rows(group.rows.data() + done, count);
    const std::size_t first = schedule.coefficients.size();
    schedule.tiles.push_back({kernel.run, rows.data(), count, columns.data(), columns.size(), first,
                              done == 0, columns.data() != group.columns.data()});
    if (!group.plain_sum) {
      schedule.coefficients.resize(first + count * columns.size());
      Element* next = schedule.coefficients.data() + first;
      for (const std::size_t column : columns) {
        for (const std::size_t row : rows) *next++ = matrix(row, column);
      }
    }
    done += count;
  }
}

void add_group(Schedule& schedule, const Matrix& matrix, const RowGroup& group) {
  const Engine& engine = *schedule.engine;
  const bool uses_panel = group.rows.size() > engine.direct_rows && engine.lead_rows != 0;
  const std::size_t tile_rows =
      std::min(group.rows.size(), uses_panel ? engine.follow_rows : engine.direct_rows);
  const std::size_t step = (group.plain_sum ? engine.sum
                            : uses_panel    ? engine.lead
                                            : engine.direct[tile_rows - 1])
                               .step;
  const std::size_t panel_step = step * engine.panel_growth;

  const std::size_t max_columns =
      std::min({max_tile_columns, staging_bytes / step, tile_table_bytes / (tile_rows * engine.table_bytes),
                uses_panel ? panel_bytes / (min_panel_steps * panel_step) : max_direct_columns});
  const std::size_t widest = next_part(group.columns.size(), max_columns);

  const std::size_t first_tile = schedule.tiles.size();
  std::span<const std::size_t> left = group.columns;
  do {
    const std::size_t count = next_part(left.size(), max_columns);
    add_tiles(schedule, matrix, group, uses_panel, left.first(count));
    left = left.subspan(count);
  } while (!left.empty());

  const std::size_t tile_count = schedule.tiles.size() - first_tile;
  std::size_t slice = tile_count == 1 ? unlimited : direct_slice;
  if (uses_panel) slice = panel_bytes / (widest * panel_step) * step;
  const bool may_stream = widest == group.columns.size() && step >= cache_line;
  schedule.groups.push_back({first_tile, tile_count, step, slice, group.plain_sum, may_stream});
}

// Finds the columns that are read, and blocks the packets if any is read by more than one group.
void choose_block(Schedule& schedule) {
  std::vector<std::size_t>& used = schedule.used_columns;
  for (const RowGroup& group : schedule.row_groups)
    used.insert(used.end(), group.columns.begin(), group.columns.end());
  schedule.block = unlimited;
  if (schedule.groups.size() <= 1) return;
  std::sort(used.begin(), used.end());
  const auto repeats = std::unique(used.begin(), used.end());
  if (repeats == used.end()) return;
  used.erase(repeats, used.end());
  schedule.block = std::max(direct_slice, std::bit_floor(shared_input_bytes / used.size()));
}

void store_tables(Schedule& schedule) {
  const std::size_t bytes = schedule.coefficients.size() * schedule.engine->table_bytes;
  if (bytes > max_stored_table_bytes) return;
  std::size_t room = bytes + cache_line;
  schedule.table_storage.reset(new std::uint8_t[room]);
  void* start = schedule.table_storage.get();
  auto* tables = static_cast<std::uint8_t*>(std::align(cache_line, bytes, start, room));
  schedule.engine->make_tables(schedule.coefficients.data(), schedule.coefficients.size(), tables);
  schedule.tables = tables;
  schedule.coefficients = std::vector<Element>();
}

}  // namespace

Schedule::Schedule(const Matrix& matrix, const Engine& kernels)
    : engine(&kernels),
      word_bytes(matrix.field().word_bytes()),
      inputs(matrix.columns()),
      outputs(matrix.rows()),
      row_groups(group_rows(matrix)) {
  std::size_t products = 0;
  for (const RowGroup& group : row_groups)
    products += group.plain_sum ? 0 : group.rows.size() * group.columns.size();
  coefficients.reserve(products);
  groups.reserve(row_groups.size());
  tiles.reserve(row_groups.size());
  for (const RowGroup& group : row_groups) add_group(*this, matrix, group);
  require_elements(matrix.field(), coefficients);
  choose_block(*this);
  store_tables(*this);
}

}  // namespace regrow::kernel
