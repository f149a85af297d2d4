#pragma once

#include "kernel/generic/tile.hpp"

namespace regrow::kernel {
namespace {

/// Two vectors at the least, unless one is a whole cache line: stores are quickest a line at a time.
template <class Isa, std::size_t word_bytes>
constexpr std::size_t butterfly_step =
    (word_bytes == 1 && Isa::bytes < cache_line ? 2 : word_bytes) * Isa::bytes;

/// A few bytes of each of 2^levels rows, in registers, so that several levels cost one trip to the cache.
/// Rows in scratch stay split into planes.
template <class Isa, std::size_t word_bytes, std::size_t levels>
class RowsInRegisters {
  using Vector = typename Isa::Vector;
  using Block = Words<Isa, word_bytes>;
  using Shape = typename Block::Shape;
  static constexpr std::size_t count = std::size_t{1} << levels;
  static constexpr std::size_t unroll =
      4 * count <= Isa::registers ? butterfly_step<Isa, word_bytes> / Block::bytes : 1;
  using Row = Block[unroll];

 public:
  static constexpr std::size_t step = unroll * Block::bytes;

  [[gnu::always_inline]] void load(const std::uint8_t* from, std::size_t stride) {
    REGROW_UNROLLED
    for (std::size_t i = 0; i < count; ++i) load_row(rows_[i], from + i * stride);
  }

  [[gnu::always_inline]] void store(std::uint8_t* to, std::size_t stride, std::size_t kept,
                                    Write write) const {
    REGROW_UNROLLED
    for (std::size_t i = 0; i < kept * unroll; ++i) {
      write_vectors<Isa>(to + i / unroll * stride + i % unroll * Block::bytes,
                         rows_[i / unroll][i % unroll].vectors, write);
    }
  }

  [[gnu::always_inline]] void read(const ButterflyPass& pass, std::size_t offset) {
    prefetch(pass.upcoming, offset);
    REGROW_UNROLLED
    for (std::size_t i = 0; i < count * unroll; ++i) {
      rows_[i / unroll][i % unroll] =
          Block::load(pass.packets[i / unroll] + offset + i % unroll * Block::bytes).split();
    }
  }

  [[gnu::always_inline]] void write(const ButterflyPass& pass, std::size_t offset) const {
    REGROW_UNROLLED
    for (std::size_t i = 0; i < count; ++i) {
      std::uint8_t* const to = pass.packets[i] + offset;
      REGROW_UNROLLED
      for (std::size_t d = 0; d < unroll; ++d)
        write_vectors<Isa>(to + d * Block::bytes, rows_[i][d].joined().vectors, Write::assign);
    }
    prefetch(pass.upcoming, offset);
  }

  /// Multiplies each row by the next table, or all by the same if `advance` is 0.
  [[gnu::always_inline]] void scale(const std::uint8_t* tables, std::size_t advance) {
    REGROW_UNROLLED
    for (std::size_t i = 0; i < count; ++i) {
      Row product = {};
      add_product(product, rows_[i], tables + i * advance);
      REGROW_UNROLLED
      for (std::size_t d = 0; d < unroll; ++d) rows_[i][d] = product[d];
    }
  }

  /// From values to coefficients.
  [[gnu::always_inline]] void inverse(const GroupTwiddles& twiddles, bool at_zero) {
    REGROW_UNROLLED
    for (std::size_t i = 0; i < levels * pairs; ++i) {
      const Pair pair = pair_at(i / pairs, i % pairs);
      add_low_to_high(pair);
      add_twiddled_high_to_low(pair, twiddles, at_zero);
    }
  }

  /// The same steps, undone in the opposite order. Only the first `kept` rows are made.
  [[gnu::always_inline]] void forward(const GroupTwiddles& twiddles, bool at_zero, std::size_t kept) {
    REGROW_UNROLLED
    for (std::size_t i = 0; i < levels * pairs; ++i) {
      const Pair pair = pair_at(levels - 1 - i / pairs, i % pairs);
      if (pair.low < kept) add_twiddled_high_to_low(pair, twiddles, at_zero);
      if (pair.high < kept) add_low_to_high(pair);
    }
  }

  /// Adds these levels' share of the formal derivative of other rows: each high row of a level, times the
  /// level's slope, goes to its low row.
  [[gnu::always_inline]] void add_derivative(const std::uint8_t* from, std::size_t stride,
                                             const std::uint8_t* slopes) {
    REGROW_UNROLLED
    for (std::size_t i = 1; i < count; ++i) {
      Row row;
      load_row(row, from + i * stride);
      REGROW_UNROLLED
      for (std::size_t level = 0; level < levels; ++level) {
        if ((i >> level & 1) != 0) add_product(rows_[i ^ (1U << level)], row, slopes + level * Shape::bytes);
      }
    }
  }

 private:
  static constexpr std::size_t pairs = count / 2;

  /// The two rows of one butterfly.
  struct Pair {
    std::size_t level;
    std::size_t run;  ///< The butterflies of a run share their twiddle.
    std::size_t low;
    std::size_t high;
  };

  // The highest rows go first, since they are the ones that the next level multiplies, and would wait for.
  [[gnu::always_inline]] static Pair pair_at(std::size_t level, std::size_t turn) {
    const std::size_t index = pairs - 1 - turn;
    const std::size_t run = index >> level;
    const std::size_t low = index + (run << level);
    return {level, run, low, low + (std::size_t{1} << level)};
  }

  [[gnu::always_inline]] static void load_row(Row& row, const std::uint8_t* from) {
    REGROW_UNROLLED
    for (std::size_t d = 0; d < unroll; ++d) row[d] = Block::load(from + d * Block::bytes);
  }

  [[gnu::always_inline]] static void add_product(Row& sum, const Row& row, const std::uint8_t* table) {
    constexpr std::size_t at_once = Isa::adds_three && Shape::digits > 1 ? 2 : 1;
    // A table of eight maps is better loaded again than kept for its next use, which would spill the rows.
    if constexpr (Shape::digits * word_bytes > 4) asm volatile("" : "+r"(table));
    REGROW_UNROLLED
    for (std::size_t digit = 0; digit < Shape::digits; digit += at_once) {
      REGROW_UNROLLED
      for (std::size_t i = 0; i < word_bytes * unroll; ++i) {
        const std::size_t plane = i / unroll;
        const Block& words = row[i % unroll];
        Vector& total = sum[i % unroll].vectors[plane];
        const Vector term = Isa::apply(Block::map(table, digit, plane), words.digit(digit));
        if constexpr (at_once == 2) {
          total =
              Isa::add(total, term, Isa::apply(Block::map(table, digit + 1, plane), words.digit(digit + 1)));
        } else {
          total = Isa::add(total, term);
        }
        Isa::pin(total);  // Or compilers regroup the sums, and run out of registers.
      }
    }
  }

  [[gnu::always_inline]] void add_low_to_high(Pair pair) {
    REGROW_UNROLLED
    for (std::size_t i = 0; i < word_bytes * unroll; ++i) {
      Vector& high = rows_[pair.high][i % unroll].vectors[i / unroll];
      high = Isa::add(high, rows_[pair.low][i % unroll].vectors[i / unroll]);
    }
  }

  [[gnu::always_inline]] void add_twiddled_high_to_low(Pair pair, const GroupTwiddles& twiddles,
                                                       bool at_zero) {
    if (pair.run == 0 && at_zero) return;
    add_product(rows_[pair.low], rows_[pair.high], twiddles[pair.level] + pair.run * Shape::bytes);
  }

  [[gnu::always_inline]] static void prefetch(const std::uint8_t* const* packets, std::size_t offset) {
    if (packets == nullptr || (step < cache_line && offset % cache_line != 0)) return;
    REGROW_UNROLLED
    for (std::size_t i = 0; i < count; ++i) {
      REGROW_UNROLLED
      for (std::size_t line = 0; line < step; line += cache_line)
        __builtin_prefetch(packets[i] + offset + line, 0, 3);
    }
  }

  Row rows_[count];
};

/// One of the loops of ButterflyKernels.
template <class Isa, std::size_t word_bytes, std::size_t levels, GroupWork work, bool at_zero>
void butterfly_loop(const ButterflyPass& given) {
  using Rows = RowsInRegisters<Isa, word_bytes, levels>;
  constexpr std::size_t table_bytes = TableShape<Isa::form, word_bytes>::bytes;
  constexpr std::size_t kept = std::size_t{1} << (work == GroupWork::half_turn ? levels - 1 : levels);
  const ButterflyPass pass = given;  // A copy, which no store to a row can alias.
  for (std::size_t offset = pass.begin; offset < pass.end; offset += Rows::step) {
    Rows rows;
    if constexpr (work == GroupWork::read) {
      rows.read(pass, offset);
      if (pass.scales) rows.scale(pass.factors, table_bytes);
    } else {
      const bool has_source = work == GroupWork::gather || work == GroupWork::spread;
      rows.load((has_source ? pass.source : pass.rows) + offset, pass.stride);
    }
    if constexpr (work == GroupWork::derive) {
      rows.add_derivative(pass.source + offset, pass.stride, pass.factors);
    } else if constexpr (work == GroupWork::turn || work == GroupWork::half_turn) {
      rows.inverse(pass.twiddles, at_zero);
      if (pass.scales) rows.scale(pass.factors, 0);
      rows.forward(pass.turned_twiddles, false, kept);
    } else if constexpr (work == GroupWork::weigh) {
      rows.forward(pass.twiddles, at_zero, kept);
      rows.scale(pass.factors, table_bytes);
      rows.inverse(pass.twiddles, at_zero);
    } else if constexpr (work == GroupWork::spread || work == GroupWork::forward ||
                         work == GroupWork::write) {
      rows.forward(pass.twiddles, at_zero, kept);
    } else {
      rows.inverse(pass.twiddles, at_zero);
    }
    if constexpr (work == GroupWork::write) {
      if (pass.scales) rows.scale(pass.factors, table_bytes);
      rows.write(pass, offset);
    } else {
      rows.store(pass.rows + offset, pass.stride, kept,
                 work == GroupWork::gather ? Write::add : Write::assign);
    }
  }
}

template <class Isa, std::size_t word_bytes, std::size_t levels, GroupWork work>
constexpr void add_butterfly_loop(ButterflyKernels& kernels) {
  ButterflyKernels::Loops& loops = kernels.loops[levels - 1][static_cast<std::size_t>(work)];
  if constexpr (work != GroupWork::half_turn)
    loops.anywhere = butterfly_loop<Isa, word_bytes, levels, work, false>;
  // These have no twiddles, or too little to gain by their zeros.
  constexpr bool is_same = work == GroupWork::derive || work == GroupWork::gather ||
                           work == GroupWork::weigh || work == GroupWork::spread;
  loops.at_zero = butterfly_loop<Isa, word_bytes, levels, work, !is_same>;
}

template <class Isa, std::size_t word_bytes, std::size_t levels>
constexpr void add_butterfly_loops(ButterflyKernels& kernels) {
  add_butterfly_loop<Isa, word_bytes, levels, GroupWork::inverse>(kernels);
  add_butterfly_loop<Isa, word_bytes, levels, GroupWork::turn>(kernels);
  add_butterfly_loop<Isa, word_bytes, levels, GroupWork::half_turn>(kernels);
  add_butterfly_loop<Isa, word_bytes, levels, GroupWork::gather>(kernels);
  add_butterfly_loop<Isa, word_bytes, levels, GroupWork::derive>(kernels);
  add_butterfly_loop<Isa, word_bytes, levels, GroupWork::spread>(kernels);
  add_butterfly_loop<Isa, word_bytes, levels, GroupWork::forward>(kernels);
  if constexpr (levels > 1) {
    add_butterfly_loop<Isa, word_bytes, levels, GroupWork::read>(kernels);
    add_butterfly_loop<Isa, word_bytes, levels, GroupWork::weigh>(kernels);
    add_butterfly_loop<Isa, word_bytes, levels, GroupWork::write>(kernels);
    add_butterfly_loops<Isa, word_bytes, levels - 1>(kernels);
  }
}

template <class Isa, std::size_t word_bytes, std::size_t rows>
constexpr void add_mixers(ButterflyKernels& kernels) {
  // Bytes need no splitting, so their tiles serve as they are.
  kernels.mix[rows - 1] = TileKernel < Isa, word_bytes, rows, 2,
                     word_bytes == 1 ? Role::direct : Role::planes > ::run;
  if constexpr (rows > 1) add_mixers<Isa, word_bytes, rows - 1>(kernels);
}

/// Shuffles are limited by their instructions, and GFNI more by its loads and stores.
constexpr ButterflyKernels::Costs butterfly_costs(MapForm form, std::size_t word_bytes) {
  if (form == MapForm::nibble && word_bytes == 1)
    return {.product = 9, .mix = 9, .butterfly = 18, .scale = 15, .trip = 2};
  if (form == MapForm::nibble) return {.product = 11, .mix = 9, .butterfly = 14, .scale = 13, .trip = 1};
  if (word_bytes == 1) return {.product = 9, .mix = 9, .butterfly = 14, .scale = 10, .trip = 34};
  return {.product = 12, .mix = 9, .butterfly = 11, .scale = 10, .trip = 8};
}

/// Rows take half the registers, and leave the rest for digits and maps.
template <class Isa, std::size_t word_bytes>
constexpr ButterflyKernels make_butterfly_kernels() {
  using Shape = TableShape<Isa::form, word_bytes>;
  constexpr std::size_t levels = (Isa::registers == 32 ? 4 : 3) - (word_bytes - 1);
  constexpr std::size_t mix_rows = word_bytes == 1 || Isa::registers == 32 ? 4 : 2;
  ButterflyKernels kernels = {
      .step = butterfly_step<Isa, word_bytes>,
      .form = Isa::form,
      .table_bytes = Shape::bytes,
      .make_tables = make_tables<Isa, word_bytes>,
      .levels = levels,
      .mix_rows = mix_rows,
      .costs = butterfly_costs(Isa::form, word_bytes),
  };
  add_butterfly_loops<Isa, word_bytes, levels>(kernels);
  add_mixers<Isa, word_bytes, mix_rows>(kernels);
  return kernels;
}

}  // namespace
}  // namespace regrow::kernel
