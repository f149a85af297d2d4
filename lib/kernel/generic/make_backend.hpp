#pragma once

#include "kernel/generic/butterfly.hpp"
#include "kernel/generic/rows.hpp"
#include "kernel/generic/sum.hpp"
#include "kernel/generic/tile.hpp"

namespace regrow::kernel {
namespace {

/// How large a tile may be, so that its sums leave enough registers for digits and maps.
template <class Isa, std::size_t word_bytes>
struct TileLimits {
  static constexpr std::size_t unroll = 2;
  static constexpr std::size_t lead_rows = Isa::registers / 2 / (unroll * word_bytes);
  static constexpr std::size_t follow_rows = (Isa::registers == 32 ? 16 : 12) / (unroll * word_bytes);
  // Longer words need registers to be split in.
  static constexpr std::size_t direct_rows = word_bytes == 1 ? follow_rows : lead_rows;

  static constexpr std::size_t direct_unroll(std::size_t rows) {
    return word_bytes == 1 && 2 * rows <= lead_rows ? 2 * unroll : unroll;
  }
};

template <class Isa, std::size_t word_bytes, std::size_t rows, std::size_t unroll, Role role>
constexpr Kernel tile_kernel() {
  using Loop = TileKernel<Isa, word_bytes, rows, unroll, role>;
  return {Loop::run, Loop::step};
}

template <class Isa, std::size_t word_bytes, std::size_t rows = 1>
constexpr void add_tiles(Engine& engine) {
  using Limits = TileLimits<Isa, word_bytes>;
  if constexpr (rows <= Limits::direct_rows) {
    engine.direct[rows - 1] = tile_kernel<Isa, word_bytes, rows, Limits::direct_unroll(rows), Role::direct>();
  }
  // Only where a product takes four instructions is it worth sparing one row of a few.
  if constexpr (Isa::form == MapForm::nibble && word_bytes == 1 && rows >= 2 && rows <= 4) {
    engine.balanced[rows - 1] =
        tile_kernel<Isa, word_bytes, rows, Limits::direct_unroll(rows), Role::balanced>();
  }
  engine.follow[rows - 1] = tile_kernel<Isa, word_bytes, rows, Limits::unroll, Role::follow>();
  engine.brief[rows - 1] = tile_kernel<Isa, word_bytes, rows, 1, Role::direct>();
  if constexpr (rows < Limits::follow_rows) add_tiles<Isa, word_bytes, rows + 1>(engine);
}

template <class Isa, std::size_t word_bytes>
constexpr Engine make_engine(const StraightKernels* straight = nullptr) {
  using Limits = TileLimits<Isa, word_bytes>;
  using Shape = TableShape<Isa::form, word_bytes>;
  static_assert(Words<Isa, word_bytes>::bytes <= max_brief_step);
  Engine engine = {
      .form = Isa::form,
      .table_bytes = Shape::bytes,
      .make_tables = make_tables<Isa, word_bytes>,
      .make_tile_tables = make_tile_tables<Isa, word_bytes>,
      .direct_rows = Limits::direct_rows,
      .lead_rows = Limits::lead_rows,
      .lead = tile_kernel<Isa, word_bytes, Limits::lead_rows, Limits::unroll, Role::lead>(),
      .follow_rows = Limits::follow_rows,
      .panel_growth = Shape::digits_per_byte,
      .sum = sum_kernel<Isa, 4>,
      .brief_sum = sum_kernel<Isa, 1>,
      .finish_streams = Isa::finish_streams,
      .add_multiples = add_to_rows<Isa, word_bytes>,
      .straight = straight,
  };
  // Where one instruction multiplies a whole cache line, products are so cheap that an extra pass over the
  // outputs or the panel would cost more than it saves.
  if (Isa::bytes >= cache_line && Shape::digits == 1) {
    engine.far_inputs = 16;
    engine.shared_direct_rows = 12;
    engine.single_pass_rows = 4;
  }
  // Here a cache line takes two vectors of shuffles, beside which a prefetch costs nothing.
  if (2 * Isa::bytes == cache_line && Isa::form == MapForm::nibble && word_bytes == 1) {
    engine.prefetches_freely = true;
  }
  add_tiles<Isa, word_bytes>(engine);
  if constexpr (word_bytes <= 2) engine.butterflies = make_butterfly_kernels<Isa, word_bytes>();
  return engine;
}

/// A constant, so that none of the back end's instructions runs before the CPU has been asked about them.
template <class Isa>
consteval Backend make_backend(const char* name, const StraightKernels& straight) {
  return {name,
          {make_engine<Isa, 1>(&straight), make_engine<Isa, 2>(), make_engine<Isa, 4>()},
          make_engine<Isa, 1>()};
}

}  // namespace
}  // namespace regrow::kernel
