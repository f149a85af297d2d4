#pragma once

#include <cstddef>
#include <cstdint>
#include <regrow/field.hpp>

#include "kernel/byte_maps.hpp"
#include "kernel/row_ops.hpp"

// The kernel does the one thing that happens to bytes: it multiplies packets by a matrix.
//
// A *back end* is the loops of generic/, built for one instruction set, and has an *engine* for each field.
// Its main loop computes a *tile*, a few rows by a few dozen columns of the matrix, and one call of it on a
// range of bytes is a *pass*. A Schedule cuts a matrix into tiles. Rows that use the same columns form a
// *group*, whose tiles all run on one slice of the packets before the next. Groups that share columns form a
// *cluster*, which likewise keeps its inputs in the cache.
//
// A group with few rows reads the packets in *direct* tiles. In a taller one the *lead* tile also copies its
// inputs to the *panel*, a buffer on the stack, from which the *follow* tiles read them faster. *Brief* tiles
// take shorter steps, for the ends of packets. A Transform is one Schedule, or butterflies (butterflies.hpp),
// or a truncated FFT (truncated.hpp), or stages of those (stages.hpp).
//
// This file holds plain data only: files built for a newer instruction set include it, and must share no
// inline function with the rest of the library.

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

inline constexpr std::size_t max_group_levels = 4;
inline constexpr std::size_t max_group_rows = 1 << max_group_levels;

/// What a butterfly loop does to a group of rows in scratch.
enum class GroupWork : std::uint8_t {
  read,       ///< Inverse butterflies, from packets.
  inverse,    ///< The same, in place.
  turn,       ///< Inverse and then forward, where one block of inputs gives one block of outputs.
  half_turn,  ///< A turn that gives only the lower half of its rows. Only for a group at the point 0.
  gather,     ///< Inverse butterflies on other rows, whose results are added to these.
  weigh,      ///< Forward butterflies, a factor for each row, and inverse ones.
  derive,     ///< Adds the derivative of other rows.
  spread,     ///< Forward butterflies on other rows, whose results are these.
  forward,
  write,  ///< Forward butterflies, to packets.
};

/// For each level, lowest first, a table for each run of butterflies that share their twiddle.
using GroupTwiddles = const std::uint8_t* [max_group_levels];

/// One call of a butterfly loop.
struct ButterflyPass {
  std::uint8_t* rows;
  std::size_t stride;
  std::size_t begin;
  std::size_t end;
  GroupTwiddles twiddles;
  GroupTwiddles turned_twiddles;  ///< For the forward half of a turn.
  std::uint8_t* const* packets;   ///< What a read takes in, or a write gives out; one for each row.
  std::uint8_t* const* upcoming;  ///< As many packets to prefetch, or null.
  const std::uint8_t* source;     ///< The other rows of a gather, a derivative or a spread.
  /// Tables: for each row of a read, a write or a weighing, for each level of a derivative, or one for a
  /// turn.
  const std::uint8_t* factors;
  bool scales;  ///< Whether a read, a write or a turn has factors.
};

/// What a back end offers to butterflies.hpp.
struct ButterflyKernels {
  using Loop = void (*)(const ButterflyPass& pass);

  struct Loops {
    Loop anywhere = nullptr;
    Loop at_zero =
        nullptr;  ///< For a group that starts at the point 0, where each level's first twiddle is 0.
  };

  /// The time for one row of each kind of work, in any unit.
  struct Costs {
    unsigned product = 0;  ///< In the direct matrix.
    unsigned mix = 0;
    unsigned butterfly = 0;  ///< Of two rows.
    unsigned scale = 0;      ///< A multiplication alone.
    unsigned trip = 0;       ///< Loading the row and storing it again.
  };

  std::size_t step = 0;  ///< A power of two, which divides the length of every pass; twice it, of a mix.
  MapForm form = MapForm::nibble;
  std::size_t table_bytes = 0;
  void (*make_tables)(const Element* coefficients, std::size_t count, std::uint8_t* tables) = nullptr;
  /// loops[i][work] does i + 1 levels, up to this many. Reads and writes do two at the least.
  std::size_t levels = 0;
  Loops loops[max_group_levels][static_cast<std::size_t>(GroupWork::write) + 1] = {};
  std::size_t mix_rows = 0;  ///< mix[i] makes i + 1 outputs, up to this many. It may overwrite its inputs.
  void (*mix[max_tile_rows])(const Pass& pass) = {};
  Costs costs = {};
};

struct StraightKernels;

/// What a back end offers for one field.
struct Engine {
  MapForm form = MapForm::nibble;  ///< Of its tables, where they are byte maps.
  std::size_t table_bytes = 0;
  void (*make_tables)(const Element* coefficients, std::size_t count, std::uint8_t* tables) = nullptr;
  /// Likewise for a Pass, from some columns of rows that hold little-endian words.
  void (*make_tile_tables)(const std::uint8_t* const* rows, std::size_t row_count, std::size_t first_column,
                           std::size_t column_count, std::uint8_t* tables) = nullptr;

  /// direct[i] makes i + 1 outputs, straight from the inputs.
  std::size_t direct_rows = 0;
  Kernel direct[max_tile_rows] = {};
  /// Like direct[], and quicker, if every column sums to 1, as it does in a layer of a layered code. They may
  /// be absent.
  Kernel balanced[max_tile_rows] = {};
  /// Inputs are far if they come from outside the core's caches. Read side by side, they evict each other's
  /// lines, so more than this many take several passes.
  std::size_t far_inputs = 10;
  /// Whether a direct tile has time to spare for prefetching, so that it pays for all far inputs.
  bool prefetches_freely = false;
  /// A matrix of up to this many rows, and at most far_inputs columns, is quicker in several direct tiles
  /// than through the panel.
  std::size_t shared_direct_rows = 0;
  /// A matrix of up to this many rows, and at most far_inputs columns, is quicker as one tile than in several
  /// passes over the same inputs, even if those would skip its zeros and ones.
  std::size_t single_pass_rows = 0;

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
  ButterflyKernels butterflies = {};          ///< Absent in GF(2^32).
  const StraightKernels* straight = nullptr;  ///< Only in GF(2^8), and not in the portable back end.
};

struct Backend {
  const char* name;
  Engine engines[3];  ///< For widths 8, 16 and 32.
  /// An engine for GF(2^8) whose tiles multiply by looking up their tables, which may thus be any ByteMap.
  Engine byte_map_engine;
};

extern const Backend avx512_gfni_backend;
extern const Backend avx2_gfni_backend;
extern const Backend avx512_backend;
extern const Backend avx2_backend;
extern const Backend ssse3_backend;
extern const Backend neon_backend;
extern const Backend portable_backend;

}  // namespace regrow::kernel
