#pragma once

#include "kernel/generic/packets.hpp"

namespace regrow::kernel {
namespace {

/// Where a tile finds its inputs; see Engine. `planes` is `direct` for words that are split, and stay so.
/// `balanced` is `direct` for a tile in which every column sums to 1.
enum class Role { direct, lead, follow, planes, balanced };

/// The loop that all speed comes from. It keeps `unroll` Words of each of `rows` outputs in registers while
/// it goes through the inputs, so a load of input serves every row and a load of a map serves `unroll`
/// vectors.
template <class Isa, std::size_t word_bytes, std::size_t rows, std::size_t unroll, Role role>
class TileKernel {
  using Vector = typename Isa::Vector;
  using Block = Words<Isa, word_bytes>;
  using Shape = typename Block::Shape;

 public:
  static constexpr std::size_t step = unroll * Block::bytes;

  static void run(const Pass& given) {
    if constexpr (holds_one_column) {
      if (given.input_count == 1 && given.write == Write::add) return add_one_input(given);
    }
    // A store through a byte pointer might alias `given`, so the compiler would reload it after each one.
    const Pass pass = given;
    const std::uint8_t* const* const last = pass.inputs + pass.input_count;
    std::uint8_t* panel = pass.panel;
    for (std::size_t offset = pass.begin; offset < pass.end; offset += step) {
      prefetch_inputs<step>(pass, offset);
      Sums sums = {};
      Cursor at = {pass.inputs, offset, pass.tables, panel};
      // Taking the first input apart from the loop saves adding it to zero.
      if (inputs_at_once == 2 ? pass.input_count % 2 != 0 : word_bytes == 1) add_inputs<1>(sums, at);
      while (at.input != last) {
        REGROW_UNROLLED
        for (std::size_t i = 0; i < unrolled_inputs; i += inputs_at_once) {
          add_inputs<inputs_at_once>(sums, at);
          if (at.input == last) break;
        }
      }
      panel = at.panel;
      if constexpr (role == Role::balanced) complete_last_row(sums);

      if (pass.write == Write::assign) {
        write_sums(sums, pass.outputs, offset, Write::assign);
      } else if (pass.write == Write::add) {
        write_sums(sums, pass.outputs, offset, Write::add);
      } else {
        write_sums(sums, pass.outputs, offset, Write::stream);
      }
    }
  }

 private:
  using Sums = Block[rows][unroll];

  struct Cursor {
    const std::uint8_t* const* input;
    std::size_t offset;
    const std::uint8_t* tables;
    std::uint8_t* panel;
  };

  // The outputs of a balanced tile sum to the plain sum of its inputs, so its last row needs no products.
  static constexpr std::size_t multiplied_rows = role == Role::balanced ? rows - 1 : rows;
  // A three-way XOR takes the products of two digits, so words of one digit are taken two inputs at a time.
  static constexpr std::size_t inputs_at_once = Isa::adds_three && Shape::digits == 1 ? 2 : 1;
  // Multiplying a whole cache line in one instruction outruns the second-level cache, unless each input has
  // load instructions of its own, whose stride the hardware can learn. Slower back ends gain nothing by it.
  static constexpr bool outruns_cache = Isa::bytes >= cache_line && Isa::form == MapForm::affine &&
                                        word_bytes <= 2 && role == Role::direct && unroll > 1;
  static constexpr std::size_t unrolled_inputs = outruns_cache ? 10 : 1;
  // Whether both nibbles of a byte are taken out at once. That suits a three-way XOR. It also frees the
  // byte's register early, which pays wherever the sums leave room for both nibbles.
  static constexpr bool pairs_digits =
      Isa::adds_three ||
      (Isa::form == MapForm::nibble && role != Role::follow && (rows * word_bytes + 2) * unroll <= 12);

  // Where they leave no such room, the input is read again for its second nibble, which beats a spill.
  static constexpr bool reloads = word_bytes == 1 && Shape::digits == 2 && !pairs_digits && rows > 4;

  // Whether the maps of a whole column fit in half the registers.
  static constexpr bool holds_one_column =
      word_bytes == 1 && (role == Role::direct || role == Role::balanced) && 4 * rows <= Isa::registers;

  // A parity update. With no sums to keep, the maps and the outputs' addresses stay in registers.
  static void add_one_input(const Pass& given) {
    const Pass pass = given;
    const std::uint8_t* const from = pass.inputs[0];
    std::uint8_t* to[rows];
    Vector maps[rows][Shape::digits];
    REGROW_UNROLLED
    for (std::size_t i = 0; i < rows * Shape::digits; ++i) {
      to[i % rows] = pass.outputs[i % rows];
      maps[i % rows][i / rows] = load_map(pass.tables, i / rows, i % rows, 0);
    }
    for (std::size_t offset = pass.begin; offset < pass.end; offset += step) {
      prefetch_inputs<step>(pass, offset);
      REGROW_UNROLLED
      for (std::size_t d = 0; d < unroll; ++d) {
        const std::size_t at = offset + d * Isa::bytes;
        const Block block = Block::load(from + at);
        Vector sums[rows];
        REGROW_UNROLLED
        for (std::size_t i = 0; i < rows * Shape::digits; ++i) {
          const Vector product = Isa::apply(maps[i % rows][i / rows], block.digit(i / rows));
          sums[i % rows] = Isa::add(i < rows ? Isa::load(to[i] + at) : sums[i % rows], product);
        }
        REGROW_UNROLLED
        for (std::size_t row = 0; row < rows; ++row) Isa::store(to[row] + at, sums[row]);
      }
    }
  }

  template <std::size_t count>
  [[gnu::always_inline]] static void load_inputs(Block (&blocks)[count][unroll], const Cursor& at) {
    REGROW_UNROLLED
    for (std::size_t i = 0; i < count; ++i) {
      const std::uint8_t* from = at.input[i];
      if constexpr (reloads) asm volatile("" : "+r"(from));
      REGROW_UNROLLED
      for (std::size_t d = 0; d < unroll; ++d) {
        const Block block = Block::load(from + at.offset + d * Block::bytes);
        blocks[i][d] = role == Role::planes ? block : block.split();
      }
    }
  }

  template <std::size_t count>
  [[gnu::always_inline]] static void add_inputs(Sums& sums, Cursor& at) {
    constexpr std::size_t terms = count * Shape::digits;
    constexpr std::size_t together = pairs_digits && terms % 2 == 0 ? 2 : 1;

    Block blocks[count][unroll];
    REGROW_UNROLLED
    for (std::size_t first = 0; first < terms; first += together) {
      if (role != Role::follow && (first == 0 || reloads)) load_inputs(blocks, at);
      if (role == Role::balanced && first == 0) {
        REGROW_UNROLLED
        for (std::size_t i = 0; i < count; ++i) add_to_last_row(sums, blocks[i]);
      }
      Vector digits[together][unroll];
      REGROW_UNROLLED
      for (std::size_t i = 0; i < together * unroll; ++i) {
        const std::size_t term = first + i / unroll;
        Vector& digit = digits[i / unroll][i % unroll];
        if constexpr (role == Role::follow) {
          digit = Isa::load(at.panel);
        } else {
          digit = blocks[term / Shape::digits][i % unroll].digit(term % Shape::digits);
        }
        Isa::pin(digit);
        if constexpr (role == Role::lead) Isa::store(at.panel, digit);
        if constexpr (role == Role::lead || role == Role::follow) at.panel += Isa::bytes;
      }
      add_terms(sums, digits, at.tables, first);
    }
    at.input += count;
    at.tables += count * rows * Shape::bytes;
  }

  // Left free, compilers regroup these sums and run out of registers; hence the pins.
  template <std::size_t together>
  [[gnu::always_inline]] static void add_terms(Sums& sums, const Vector (&digits)[together][unroll],
                                               const std::uint8_t* tables, std::size_t first) {
    constexpr std::size_t at_once = Isa::adds_three ? together : 1;
    REGROW_UNROLLED
    for (std::size_t line = 0; line < multiplied_rows * word_bytes; ++line) {
      const std::size_t row = line / word_bytes;
      const std::size_t plane = line % word_bytes;
      REGROW_UNROLLED
      for (std::size_t t = 0; t < together; t += at_once) {
        const Vector map = load_map(tables, first + t, row, plane);
        const Vector last_map = at_once == 2 ? load_map(tables, first + 1, row, plane) : map;
        REGROW_UNROLLED
        for (std::size_t d = 0; d < unroll; ++d) {
          Vector& sum = sums[row][d].vectors[plane];
          if constexpr (at_once == 2) {
            sum = Isa::add(sum, Isa::apply(map, digits[0][d]), Isa::apply(last_map, digits[1][d]));
          } else {
            sum = Isa::add(sum, Isa::apply(map, digits[t][d]));
          }
          Isa::pin(sum);
        }
      }
    }
  }

  [[gnu::always_inline]] static void add_to_last_row(Sums& sums, const Block (&blocks)[unroll]) {
    REGROW_UNROLLED
    for (std::size_t i = 0; i < unroll * word_bytes; ++i) {
      Vector& sum = sums[rows - 1][i / word_bytes].vectors[i % word_bytes];
      sum = Isa::add(sum, blocks[i / word_bytes].vectors[i % word_bytes]);
      Isa::pin(sum);
    }
  }

  [[gnu::always_inline]] static void complete_last_row(Sums& sums) {
    REGROW_UNROLLED
    for (std::size_t row = 0; row < multiplied_rows; ++row) add_to_last_row(sums, sums[row]);
  }

  [[gnu::always_inline]] static Vector load_map(const std::uint8_t* tables, std::size_t term, std::size_t row,
                                                std::size_t plane) {
    return Block::map(tables + (term / Shape::digits * rows + row) * Shape::bytes, term % Shape::digits,
                      plane);
  }

  [[gnu::always_inline]] static void write_sums(const Sums& sums, std::uint8_t* const* outputs,
                                                std::size_t offset, Write write) {
    REGROW_UNROLLED
    for (std::size_t row = 0; row < rows; ++row) {
      std::uint8_t* to = outputs[row] + offset;
      REGROW_UNROLLED
      for (std::size_t d = 0; d < unroll; ++d) {
        const Block block = role == Role::planes ? sums[row][d] : sums[row][d].joined();
        write_vectors<Isa>(to + d * Block::bytes, block.vectors, write);
      }
    }
  }
};

}  // namespace
}  // namespace regrow::kernel
