#pragma once

#include <cstddef>
#include <cstdint>
#include <regrow/field.hpp>

#include "kernel/row_ops.hpp"

// Plain data only: files built for a wider instruction set include this, and must share no inline function
// with the rest of the library.

namespace regrow::kernel {

inline constexpr std::size_t cache_line = 64;
inline constexpr std::size_t max_tile_rows = 8;
inline constexpr std::size_t max_brief_step = 256;

enum class Write {
  assign,
  add,
  stream,  ///< Assigns past the cache. Every output starts on a cache line.
};

/// One call of a kernel: bytes [begin, end) of a few outputs, from some of the inputs.
struct Pass {
  const std::uint8_t* const* inputs;
  std::size_t input_count;
  std::uint8_t* const* outputs;
  const std::uint8_t* tables;  ///< One for each coefficient; by input, then by output.
  std::uint8_t* panel;         ///< Aligned scratch that a lead kernel fills and its followers read.
  std::size_t begin;
  std::size_t end;
  Write write;

  /// At each step, these packets are prefetched `look_ahead` bytes further on.
  const std::uint8_t* const* upcoming = nullptr;
  std::size_t upcoming_count = 0;
  std::size_t look_ahead = 0;
};

struct Kernel {
  void (*run)(const Pass& pass) = nullptr;
  std::size_t step = 0;  ///< A power of two, which divides the length of every pass.
};

/// What a back end offers for one field.
struct Engine {
  std::size_t table_bytes = 0;
  void (*make_tables)(const Element* coefficients, std::size_t count, std::uint8_t* tables) = nullptr;
  /// Likewise for a Pass, from some columns of rows that hold little-endian words.
  void (*make_tile_tables)(const std::uint8_t* const* rows, std::size_t row_count, std::size_t first_column,
                           std::size_t column_count, std::uint8_t* tables) = nullptr;

  /// direct[i] makes i + 1 outputs, straight from the inputs.
  std::size_t direct_rows = 0;
  Kernel direct[max_tile_rows] = {};
  /// Far inputs that are read side by side evict each other's lines, so more than this take several passes.
  std::size_t far_inputs = 10;
  /// From a call that touches this much, prefetching far inputs is worth its cost to a direct tile.
  std::size_t min_prefetched_bytes = 8 << 20;
  /// Up to this many outputs of at most far_inputs are quicker in several direct tiles than through the
  /// panel.
  std::size_t shared_direct_rows = 0;

  /// For more outputs, `lead` makes the first lead_rows and leaves the inputs in the panel, contiguous and
  /// ready to multiply; follow[i] then makes i + 1 others. They share one step. Absent if follow_rows is 0.
  std::size_t lead_rows = 0;
  Kernel lead = {};
  std::size_t follow_rows = 0;
  Kernel follow[max_tile_rows] = {};
  std::size_t panel_growth = 0;  ///< Bytes of panel for each byte of input.

  /// Like direct[], for every height of tile, with the shortest step: for the ends of packets. They share it.
  Kernel brief[max_tile_rows] = {};

  /// Makes one output, the plain sum of the inputs; needs no tables.
  Kernel sum = {};
  Kernel brief_sum = {};
  /// Makes streamed writes visible to other threads.
  void (*finish_streams)() = nullptr;
  AddMultiples add_multiples = nullptr;
};

struct Backend {
  const char* name;
  Engine engines[3];  ///< For widths 8, 16 and 32.
};

extern const Backend avx512_gfni_backend;
extern const Backend avx2_gfni_backend;
extern const Backend avx512_backend;
extern const Backend avx2_backend;
extern const Backend ssse3_backend;
extern const Backend neon_backend;
extern const Backend portable_backend;

}  // namespace regrow::kernel
