#pragma once

#include <memory>
#include <regrow/matrix.hpp>
#include <regrow/types.hpp>
#include <vector>

#include "kernel/backend.hpp"
#include "kernel/row_groups.hpp"

namespace regrow::kernel {

// A run's scratch is on the stack, and these sizes bound the pieces that a matrix is cut into.
inline constexpr std::size_t panel_bytes = 16 << 10;
inline constexpr std::size_t staging_bytes = 8 << 10;
inline constexpr std::size_t tile_table_bytes = 16 << 10;
inline constexpr std::size_t max_tile_columns = 64;

/// A matrix cut into tiles that one engine's kernels can take, in the order in which to run them.
struct Schedule {
  /// A rectangle of a group, and one call of a kernel.
  struct Tile {
    void (*run)(const Pass& pass);
    const std::size_t* rows;
    std::size_t row_count;
    const std::size_t* columns;
    std::size_t column_count;
    std::size_t first_coefficient;
    bool new_columns;  ///< Whether the tile before it had other columns.
    bool continues;    ///< Whether an earlier tile has written its outputs.
  };

  /// The tiles of one RowGroup. All of them run on one slice of the packets before any goes on to the next.
  struct Group {
    std::size_t first_tile;
    std::size_t tile_count;
    std::size_t step;
    std::size_t slice;
    bool plain_sum;
    bool may_stream;  ///< Whether each output is written once, in whole cache lines.
  };

  /// Refuses elements outside the matrix's field.
  Schedule(const Matrix& matrix, const Engine& kernels);

  const Engine* engine;
  std::size_t word_bytes;
  std::size_t inputs;
  std::size_t outputs;
  std::vector<RowGroup> row_groups;  ///< What the tiles point into.
  std::vector<std::size_t> used_columns;
  std::vector<Group> groups;
  std::vector<Tile> tiles;
  std::size_t block;  ///< All groups run on this much of the packets before any goes on.

  /// The tables of every tile; null if they would be so large that each is better made as it is needed.
  const std::uint8_t* tables = nullptr;
  std::vector<Element> coefficients;  ///< In the order of the tables.
  std::unique_ptr<std::uint8_t[]> table_storage;
};

/// Transform::apply() for Write::assign, and Transform::accumulate() for Write::add.
void run(const Schedule& schedule, Inputs inputs, Outputs outputs, std::size_t bytes, Write write);

}  // namespace regrow::kernel
