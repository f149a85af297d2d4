#pragma once

#include <type_traits>
#include <utility>

// A build that defines REGROW_UNROLLED, so as to leave loops rolled, does not unroll these programs either.
#ifndef REGROW_UNROLLED
#define REGROW_UNROLLS_PROGRAMS true
#else
#define REGROW_UNROLLS_PROGRAMS false
#endif

#include "kernel/generic/words.hpp"
#include "kernel/sizes.hpp"
#include "kernel/truncated/kernels.hpp"

// Turns the straight programs of truncated/ into code. They are slow to compile, so each back end has them in
// a file of its own.

namespace regrow::kernel {
namespace {

/// The maps of one factor.
template <class Isa>
struct Factor {
  using Vector = typename Isa::Vector;
  using Block = Words<Isa, 1>;
  using Shape = typename Block::Shape;

  [[gnu::always_inline]] static Factor load(const std::uint8_t* table) {
    return {Block::map(table, 0, 0), Block::map(table, Shape::digits - 1, 0)};
  }

  [[gnu::always_inline]] Vector add_product(Vector a, Vector b) const {
    if constexpr (Shape::digits == 1) {
      return Isa::add(a, Isa::apply(low, b));
    } else if constexpr (Isa::adds_three) {
      return Isa::add(a, Isa::apply(low, Isa::low_nibbles(b)), Isa::apply(high, Isa::high_nibbles(b)));
    } else {
      return Isa::add(Isa::add(a, Isa::apply(low, Isa::low_nibbles(b))),
                      Isa::apply(high, Isa::high_nibbles(b)));
    }
  }

  Vector low;
  Vector high;
};

/// Works out a program for one vector of each packet, or for a pair of neighbours. Once every index is a
/// constant, the terms live in registers as far as those go. `Operands` has the packets and the factors.
template <class Isa, bool is_pair, class Operands>
struct StraightSums {
  using Vector = typename Isa::Vector;

  /// The duties are fixed before it is inlined, which spares the compiler much work.
  template <unsigned duties>
  [[gnu::always_inline]] static void add(Vector* firsts, Vector* seconds, Operands& operands,
                                         std::size_t offset, std::size_t index, const StraightSum& sum) {
    const auto load = [&](TermIndex input) __attribute__((always_inline)) {
      const std::uint8_t* const from = operands.inputs[input] + offset;
      firsts[input] = Isa::load(from);
      if constexpr (is_pair) seconds[input] = Isa::load(from + Isa::bytes);
    };
    if constexpr ((duties & StraightSum::loads_a) != 0) load(sum.a);
    if constexpr ((duties & StraightSum::loads_b) != 0) load(sum.b);
    Factor<Isa> factor = {};
    if constexpr ((duties & StraightSum::multiplies) != 0) factor = operands.factor(index, sum.factor);
    const Vector first = firsts[sum.result] = result<duties>(firsts, sum, factor);
    if constexpr (is_pair) seconds[sum.result] = result<duties>(seconds, sum, factor);
    if constexpr ((duties & StraightSum::stores) != 0) {
      std::uint8_t* const to = operands.outputs[sum.output] + offset;
      Isa::store(to, first);
      if constexpr (is_pair) Isa::store(to + Isa::bytes, seconds[sum.result]);
    }
  }

  template <unsigned duties>
  [[gnu::always_inline]] static Vector result(const Vector* terms, const StraightSum& sum,
                                              const Factor<Isa>& factor) {
    Vector total = (duties & StraightSum::has_a) != 0 ? terms[sum.a] : Isa::zero();
    if constexpr ((duties & StraightSum::multiplies) != 0) {
      total = factor.add_product(total, terms[sum.b]);
    } else {
      total = Isa::add(total, terms[sum.b]);
    }
    Isa::pin(total);  // Or compilers put off the sum, and run out of registers.
    return total;
  }

  template <const auto& program, std::size_t... i>
  [[gnu::always_inline]] static void run(Operands& operands, std::size_t offset, std::index_sequence<i...>) {
    Vector firsts[program.inputs + program.length];
    Vector seconds[program.inputs + program.length];
    // Clang limits the length of a fold expression, and not that of a list.
    [[maybe_unused]] const bool in_order[] = {
        (add<program.sums[i].duties>(firsts, seconds, operands, offset, i, program.sums[i]), true)...};
  }

  template <std::size_t... duties>
  [[gnu::noinline]] static void run_rolled(const StraightSum* sums, std::size_t length, Operands& operands,
                                           std::size_t offset, Vector* firsts, Vector* seconds,
                                           std::index_sequence<duties...>) {
    for (std::size_t i = 0; i < length; ++i) {
      ((sums[i].duties == duties ? add<duties>(firsts, seconds, operands, offset, i, sums[i]) : void()), ...);
    }
  }
};

template <class Isa, const auto& program, bool is_pair, class Operands>
[[gnu::always_inline]] inline void run_sums(Operands& operands, std::size_t offset) {
  using Sums = StraightSums<Isa, is_pair, Operands>;
  if constexpr (REGROW_UNROLLS_PROGRAMS) {
    Sums::template run<program>(operands, offset, std::make_index_sequence<program.length>());
  } else {
    typename Isa::Vector terms[2][program.inputs + program.length];
    Sums::run_rolled(program.sums, program.length, operands, offset, terms[0], terms[1],
                     std::make_index_sequence<2 * StraightSum::stores>());
  }
}

/// Assigns at least one vector of each output. The last vector overlaps the one before.
template <class Isa, const auto& program, bool takes_pairs, class Operands>
[[gnu::always_inline]] inline void run_straight(Operands& operands, std::size_t bytes) {
  const std::size_t last = bytes - Isa::bytes;
  std::size_t offset = 0;
  if constexpr (takes_pairs) {
    for (; offset + Isa::bytes <= last; offset += 2 * Isa::bytes) {
      if (operands.prefetches) [[unlikely]]
        operands.prefetch(offset);
      run_sums<Isa, program, true>(operands, offset);
    }
  }
  for (; offset < bytes; offset += Isa::bytes) {
    if (!takes_pairs && operands.prefetches) [[unlikely]]
      operands.prefetch(offset);
    run_sums<Isa, program, false>(operands, offset < last ? offset : last);
  }
}

template <std::size_t index>
constexpr auto listed_program = [] {
  constexpr CodeShape shape = listed_shapes[index];
  return StraightWriter<std::bit_width(shape.data + shape.parity - 1)>::encoding(shape.data, shape.parity);
}();

template <class Isa>
struct ListedOperands {
  [[gnu::always_inline]] Factor<Isa> factor(std::size_t, std::size_t value) {
    // A table is better loaded again than kept for its next use, which would spill the terms.
    asm volatile("" : "+r"(tables));
    return Factor<Isa>::load(tables + value * TableShape<Isa::form, 1>::bytes);
  }

  [[gnu::always_inline]] void prefetch(std::size_t offset) const {
    REGROW_UNROLLED
    for (std::size_t i = 0; i < shape.data; ++i) __builtin_prefetch(inputs[i] + offset + look_ahead, 0, 3);
    // A few outputs can wait for memory, as stores do not hold up the sums.
    if (look_ahead != memory_look_ahead || shape.parity < shape.data) return;
    REGROW_UNROLLED
    for (std::size_t i = 0; i < shape.parity; ++i) __builtin_prefetch(outputs[i] + offset + look_ahead, 0, 3);
  }

  const std::uint8_t* const* inputs;
  std::uint8_t* const* outputs;
  const std::uint8_t* tables;
  CodeShape shape;
  std::size_t look_ahead;
  bool prefetches;
};

/// Two vectors share each table and pointer, and here they fill a cache line.
template <class Isa>
constexpr bool pairs_pay = 2 * Isa::bytes == cache_line;
/// With more than this, a pair loses by spilling what it gains.
inline constexpr std::size_t max_packets_in_pairs = 20;
inline constexpr std::size_t max_codelet_sums_in_pairs = 2;

template <class Isa, std::size_t index>
void run_listed(const std::uint8_t* const* inputs, std::uint8_t* const* outputs, const std::uint8_t* tables,
                std::size_t bytes) {
  constexpr CodeShape shape = listed_shapes[index];
  constexpr bool takes_pairs = pairs_pay<Isa> && shape.data + shape.parity <= max_packets_in_pairs;
  // Only beside the shuffles of a whole line is there time to spare for prefetching.
  const bool prefetches = takes_pairs && Isa::form == MapForm::nibble && bytes >= long_packet_bytes;
  const std::size_t look_ahead = bytes >= far_packet_bytes ? memory_look_ahead : cache_look_ahead;
  ListedOperands<Isa> operands = {inputs, outputs, tables, shape, look_ahead, prefetches};
  run_straight<Isa, listed_program<index>, takes_pairs>(operands, bytes);
}

template <std::size_t index>
constexpr Codelet codelet_program = codelets[index];

/// Holds its pointers and maps for the whole loop. Sums with the same factor share its registers.
template <class Isa>
struct CodeletOperands {
  template <const Codelet& program, std::size_t... i>
  [[gnu::always_inline]] void load(const Link& link, std::uint8_t* const* rows, std::index_sequence<i...>) {
    constexpr unsigned firsts[] = {program.first_with_factor(program.sums[i].factor)...};
    ((factors[i] = Factor<Isa>::load(link.tables[firsts[i]])), ...);
    REGROW_UNROLLED
    for (std::size_t j = 0; j < Codelet::max_points; ++j) {
      inputs[j] = rows[link.inputs[j]];
      outputs[j] = rows[link.outputs[j]];
    }
  }

  [[gnu::always_inline]] Factor<Isa> factor(std::size_t sum, std::size_t) const { return factors[sum]; }

  [[gnu::always_inline]] void prefetch(std::size_t offset) const {
    __builtin_prefetch(upcoming[0] + offset, 0, 3);
    __builtin_prefetch(upcoming[1] + offset, 0, 3);
  }

  const std::uint8_t* inputs[Codelet::max_points];
  std::uint8_t* outputs[Codelet::max_points];
  const std::uint8_t* upcoming[2];
  bool prefetches;
  Factor<Isa> factors[Codelet::max_sums];
};

template <class Isa, std::size_t index>
void run_codelet(const Link& link, std::uint8_t* const* rows, std::size_t bytes, std::size_t look_ahead) {
  constexpr bool takes_pairs = pairs_pay<Isa> && codelets[index].length <= max_codelet_sums_in_pairs;
  CodeletOperands<Isa> operands;
  operands.template load<codelet_program<index>>(link, rows,
                                                 std::make_index_sequence<codelets[index].length>());
  operands.prefetches = look_ahead != 0;
  operands.upcoming[0] = rows[link.upcoming[0]] + look_ahead;
  operands.upcoming[1] = rows[link.upcoming[1]] + look_ahead;
  run_straight<Isa, codelet_program<index>, takes_pairs>(operands, bytes);
}

/// With shuffles a product takes seven instructions, and a store as long as four. With GFNI it takes two, as
/// does one of the matrix unless a three-way XOR shortens that, and stores weigh as much as in butterflies.
template <class Isa>
constexpr StraightKernels::Costs straight_costs() {
  if (Isa::form == MapForm::nibble)
    return {.product = Isa::adds_three ? 16 : 14, .sum = 2, .store = 9, .link = 4};
  return {.product = Isa::adds_three ? 12 : 10, .sum = Isa::adds_three ? 6 : 5, .store = 34, .link = 8};
}

template <class Isa, std::size_t... shape, std::size_t... codelet>
constexpr StraightKernels gather_straight_kernels(std::index_sequence<shape...>,
                                                  std::index_sequence<codelet...>) {
  return {
      .costs = straight_costs<Isa>(),
      .vector_bytes = Isa::bytes,
      .table_bytes = TableShape<Isa::form, 1>::bytes,
      .tables = piece_tables<Isa::form, 1>,
      .listed = {{run_listed<Isa, shape>, listed_program<shape>.length, listed_program<shape>.products}...},
      .codelet_runs = {run_codelet<Isa, codelet>...}};
}

template <class Isa>
consteval StraightKernels make_straight_kernels() {
  return gather_straight_kernels<Isa>(std::make_index_sequence<std::size(listed_shapes)>(),
                                      std::make_index_sequence<std::size(codelets)>());
}

}  // namespace
}  // namespace regrow::kernel
