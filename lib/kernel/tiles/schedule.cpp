#include "kernel/tiles/schedule.hpp"

#include <algorithm>
#include <bit>
#include <functional>
#include <numeric>

#include "field/elements.hpp"

namespace regrow::kernel {
namespace {

std::vector<RowGroup> group_rows_for(const Engine& engine, const Matrix& matrix) {
  std::vector<RowGroup> groups = group_rows(matrix);
  const bool is_small = matrix.rows() <= engine.single_pass_rows && matrix.columns() <= engine.far_inputs;
  if (is_small && groups.size() > 1 && !groups[0].plain_sum && groups[0].columns.size() == matrix.columns()) {
    groups.resize(1);
    groups[0].rows.resize(matrix.rows());
    std::iota(groups[0].rows.begin(), groups[0].rows.end(), 0);
  }
  return groups;
}

void gather_coefficients(Schedule& schedule, const Matrix& matrix) {
  schedule.coefficients.resize(schedule.products);
  Element* next = schedule.coefficients.data();
  for (const Schedule::Group& group : schedule.groups) {
    if (group.plain_sum) continue;
    for (const Schedule::Tile& tile : std::span(schedule.tiles).subspan(group.first_tile, group.tile_count)) {
      for (const std::size_t column : tile.columns) {
        for (const std::size_t row : tile.rows) *next++ = matrix(row, column);
      }
    }
  }
}

// One column of bytes gains nothing from the panel, and is quickest in tiles whose maps stay in registers.
bool is_thin(const Schedule& schedule, const RowGroup& group) {
  return group.columns.size() == 1 && schedule.word_bytes == 1 && schedule.engine->lead_rows != 0;
}

// Adds the tiles that cover all of a group's rows, in some of its columns.
void add_tiles(Schedule& schedule, const RowGroup& group, bool uses_panel,
               std::span<const std::size_t> columns) {
  const Engine& engine = *schedule.engine;
  const std::span<const std::size_t> rows = group.rows;
  for (std::size_t done = 0; done < rows.size();) {
    std::size_t count = 0;
    Kernel kernel;
    if (!uses_panel) {
      count = next_part(rows.size() - done, is_thin(schedule, group) ? engine.lead_rows : engine.direct_rows);
      kernel = group.plain_sum ? engine.sum : engine.direct[count - 1];
    } else if (done == 0) {
      count = engine.lead_rows;
      kernel = engine.lead;
    } else {
      count = next_part(rows.size() - done, engine.follow_rows);
      kernel = engine.follow[count - 1];
    }
    schedule.tiles.push_back({
        .kernel = kernel,
        .brief = group.plain_sum ? engine.brief_sum : engine.brief[count - 1],
        .rows = rows.subspan(done, count),
        .columns = columns,
        .first_coefficient = schedule.products,
        .first_prefetched = columns.size() * done / rows.size(),
        .last_prefetched = columns.size() * (done + count) / rows.size(),
        .new_columns = done == 0,
        .continues = columns.data() != group.columns.data(),
    });
    if (!group.plain_sum) schedule.products += count * columns.size();
    done += count;
  }
}

void add_group(Schedule& schedule, const RowGroup& group, std::size_t least_slice) {
  const Engine& engine = *schedule.engine;
  const bool is_tall =
      group.rows.size() > engine.direct_rows && engine.follow_rows != 0 && !is_thin(schedule, group);
  const bool uses_panel =
      is_tall && (group.rows.size() > engine.shared_direct_rows || group.columns.size() > engine.far_inputs);
  const std::size_t tile_rows =
      std::min(group.rows.size(), uses_panel ? engine.follow_rows : engine.direct_rows);

  std::size_t max_columns = std::min(max_tile_columns, tile_table_bytes / (tile_rows * engine.table_bytes));
  std::size_t slice = is_tall ? cache_sizes().shared_direct_slice : cache_sizes().direct_slice;
  if (uses_panel) {
    const std::size_t panel_input = panel_bytes / engine.panel_growth;
    max_columns = std::min(max_columns, panel_input / least_slice);
    slice = panel_input / next_part(group.columns.size(), max_columns) / engine.lead.step * engine.lead.step;
  }

  const std::size_t first_tile = schedule.tiles.size();
  std::span<const std::size_t> left = group.columns;
  do {
    const std::size_t count = next_part(left.size(), max_columns);
    add_tiles(schedule, group, uses_panel, left.first(count));
    left = left.subspan(count);
  } while (!left.empty());
  // Tiles get lower towards the end, and lower ones have the longer steps.
  const std::size_t step = schedule.tiles.back().kernel.step;
  schedule.groups.push_back(
      {first_tile, schedule.tiles.size() - first_tile, step, slice, group.plain_sum, uses_panel});
}

// Also lists the columns that are read.
void add_clusters(Schedule& schedule) {
  const std::vector<RowGroup>& groups = schedule.row_groups;
  std::vector<std::size_t>& used = schedule.used_inputs;
  for (std::size_t first = 0, last = 0; first < groups.size(); first = last) {
    const auto known = static_cast<std::ptrdiff_t>(used.size());
    for (; last < groups.size() && groups[last].cluster == groups[first].cluster; ++last) {
      used.insert(used.end(), groups[last].columns.begin(), groups[last].columns.end());
    }
    std::size_t block = SIZE_MAX;
    if (last - first > 1 && !groups[first].columns.empty()) {
      std::sort(used.begin() + known, used.end());
      used.erase(std::unique(used.begin() + known, used.end()), used.end());
      block = std::max(min_block, std::bit_floor(cache_sizes().shared_input_bytes / (used.size() - known)));
    }
    schedule.clusters.push_back({{&schedule.groups[first], last - first}, block});
  }
}

void cut_row_groups(Schedule& schedule, std::size_t least_slice) {
  schedule.groups.reserve(schedule.row_groups.size());
  schedule.tiles.reserve(schedule.row_groups.size());
  for (const RowGroup& group : schedule.row_groups) add_group(schedule, group, least_slice);
  add_clusters(schedule);
  schedule.one_tile = schedule.tiles.size() == 1 && schedule.tiles[0].columns.size() == schedule.inputs;
}

// The coefficients of a tile go by column.
void use_balanced_kernels(Schedule& schedule) {
  for (const Schedule::Group& group : schedule.groups) {
    if (group.plain_sum || group.uses_panel) continue;
    for (Schedule::Tile& tile : std::span(schedule.tiles).subspan(group.first_tile, group.tile_count)) {
      const std::size_t rows = tile.rows.size();
      const Kernel& balanced = schedule.engine->balanced[rows - 1];
      const Element* column = schedule.coefficients.data() + tile.first_coefficient;
      const Element* const end = column + rows * tile.columns.size();
      while (column != end && std::reduce(column, column + rows, Element{0}, std::bit_xor<>()) == 1)
        column += rows;
      if (column == end && balanced.run != nullptr) tile.kernel = balanced;
    }
  }
}

// Replaces the coefficients with the tables that `make` writes for them.
template <class Make>
void store_tables(Schedule& schedule, const Make& make) {
  std::uint8_t* const tables =
      schedule.table_storage.reserve(schedule.coefficients.size() * schedule.engine->table_bytes);
  make(schedule.coefficients.data(), schedule.coefficients.size(), tables);
  schedule.tables = tables;
  schedule.coefficients = std::vector<Element>();
}

// Zeros and ones stand for the maps that need no table, and each other map has its index plus this.
constexpr Element first_map_number = 2;
constexpr ByteMap identity_map = {1, 2, 4, 8, 16, 32, 64, 128};

Matrix number_maps(std::size_t rows, std::size_t columns, std::span<const ByteMap> maps) {
  std::vector<Element> numbers(maps.size());
  for (Element i = 0; i < maps.size(); ++i) {
    if (maps[i] != ByteMap{}) numbers[i] = maps[i] == identity_map ? 1 : first_map_number + i;
  }
  return {Field(32), rows, columns, numbers};
}

}  // namespace

Schedule::Schedule(const Matrix& matrix, const Engine& kernels)
    : Signature{matrix.field().word_bytes(), matrix.columns(), matrix.rows(), {}, &kernels},
      row_groups(group_rows_for(kernels, matrix)) {
  const bool stores_tables = count_products(row_groups) <= max_stored_table_bytes / kernels.table_bytes;
  cut_row_groups(*this, stores_tables ? min_slice : min_slice_for_new_tables);
  gather_coefficients(*this, matrix);
  require_elements(matrix.field(), coefficients);
  use_balanced_kernels(*this);
  if (stores_tables) store_tables(*this, kernels.make_tables);
}

Schedule::Schedule(std::size_t rows, std::size_t columns, std::span<const ByteMap> maps,
                   const Backend& backend)
    : Signature{1, columns, rows, {}, &backend.byte_map_engine} {
  const Matrix numbered = number_maps(rows, columns, maps);
  row_groups = group_rows_for(*engine, numbered);
  cut_row_groups(*this, min_slice);
  gather_coefficients(*this, numbered);
  store_tables(*this, [&](const Element* numbers, std::size_t count, std::uint8_t* table) {
    for (const Element number : std::span(numbers, count)) {
      const ByteMap plain = number == 1 ? identity_map : ByteMap{};
      write_byte_map(engine->form, number < first_map_number ? plain : maps[number - first_map_number],
                     table);
      table += engine->table_bytes;
    }
  });
}

Schedule::Schedule(Field field, const Engine& kernels) : Signature{field.word_bytes(), 0, 0, {}, &kernels} {}

void Schedule::cut_dense(std::size_t rows, std::size_t columns) {
  const auto count_to = [](std::vector<std::size_t>& numbers, std::size_t count) {
    numbers.resize(count);
    std::iota(numbers.begin(), numbers.end(), 0);
  };
  inputs = columns;
  outputs = rows;
  row_groups.resize(1);
  count_to(row_groups[0].rows, rows);
  count_to(row_groups[0].columns, columns);
  used_inputs.clear();
  clusters.clear();
  groups.clear();
  tiles.clear();
  products = 0;
  cut_row_groups(*this, min_slice);
}

Transform byte_map_transform(std::size_t rows, std::size_t columns, std::span<const ByteMap> maps,
                             const Backend& backend) {
  return TransformInternals::make(std::make_shared<const TiledMap>(rows, columns, maps, backend));
}

}  // namespace regrow::kernel
