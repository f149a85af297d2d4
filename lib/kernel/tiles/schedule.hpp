#pragma once

#include <regrow/matrix.hpp>
#include <regrow/types.hpp>
#include <vector>

#include "base/buffer.hpp"
#include "kernel/backend.hpp"
#include "kernel/linear_map.hpp"
#include "kernel/sizes.hpp"
#include "kernel/tiles/row_groups.hpp"

namespace regrow::kernel {

/// The size of the next part, when `left` items are cut into near-equal parts of at most `limit`.
inline std::size_t next_part(std::size_t left, std::size_t limit) {
  if (left <= limit) return left;
  const std::size_t parts = (left + limit - 1) / limit;
  return (left + parts - 1) / parts;
}

/// A matrix cut into tiles that one engine's kernels can take, in the order in which to run them.
struct Schedule : Signature {
  /// A rectangle of a group, and one call of a kernel.
  struct Tile {
    Kernel kernel;
    Kernel brief;
    std::span<const std::size_t> rows;
    std::span<const std::size_t> columns;
    std::size_t first_coefficient;
    /// Tiles with the same columns share the work of prefetching them.
    std::size_t first_prefetched;
    std::size_t last_prefetched;
    bool new_columns;  ///< Whether the tile before it had other columns.
    bool continues;    ///< Whether an earlier tile has written its outputs.
  };

  /// The tiles of one RowGroup. All of them run on one slice of the packets before
  /// any goes on to the next.
  struct Group {
    std::size_t first_tile;
    std::size_t tile_count;
    std::size_t step;  ///< The longest of its tiles' steps.
    std::size_t slice;
    bool plain_sum;
    bool uses_panel;
  };

  /// Groups that share inputs. All of them run on one block of the packets before any goes on to the next.
  struct Cluster {
    std::span<const Group> groups;
    std::size_t block;
  };

  /// Refuses elements outside the matrix's field.
  Schedule(const Matrix& matrix, const Engine& kernels);

  /// See byte_map_transform().
  Schedule(std::size_t rows, std::size_t columns, std::span<const ByteMap> maps, const Backend& backend);

  /// An empty one, for cut_dense(); the caller provides `tables`.
  Schedule(Field field, const Engine& kernels);
  /// Becomes the schedule of a matrix with no zeros. Allocates only for more rows or columns than before.
  void cut_dense(std::size_t rows, std::size_t columns);

  std::vector<RowGroup> row_groups;  ///< What the tiles point into.
  std::vector<Cluster> clusters;
  std::vector<Group> groups;
  std::vector<Tile> tiles;
  std::size_t products = 0;  ///< Coefficients of all the tiles.
  bool one_tile = false;     ///< Whether a single tile has every row and every column.

  /// The tables of every tile; null if they would be so large that each is better made as it is needed.
  const std::uint8_t* tables = nullptr;
  Buffer table_storage;
  std::vector<Element> coefficients;  ///< In the order of the tables; dropped once those are made.
};

/// Transform::apply() for Write::assign, and Transform::accumulate() for Write::add.
void run(const Schedule& schedule, Inputs inputs, Outputs outputs, std::size_t bytes, Write write);
/// The same, for arguments that have been checked.
void run_checked(const Schedule& schedule, const Call& call);

/// The map that runs one Schedule, which it makes from its own arguments.
class TiledMap final : public LinearMap {
 public:
  template <class... Arguments>
  explicit TiledMap(const Arguments&... arguments) : schedule_(arguments...) {
    signature = &schedule_;
  }

  void run(const Call& call) const override { run_checked(schedule_, call); }

 private:
  Schedule schedule_;
};

/// One direct tile with no Schedule, for a small matrix that is used once. Nothing is checked: there are at
/// most direct_rows outputs, the tables fit once_table_bytes, and `bytes` is at least the brief step. The
/// coefficients go by input, then by output.
void multiply_once(const Engine& engine, const Element* coefficients, Inputs inputs, Outputs outputs,
                   std::size_t bytes);

}  // namespace regrow::kernel
