#pragma once

#include "kernel/generic/packets.hpp"

namespace regrow::kernel {
namespace {

/// Where a tile finds its inputs; see Engine.
enum class Role { direct, lead, follow };

/// The loop that all speed comes from. It keeps `depth` Words of each of `rows` outputs in registers while it
/// goes through the inputs, so a load of input serves every row and a load of a map serves `depth` vectors.
template <class Isa, std::size_t word_bytes, std::size_t rows, std::size_t depth, Role role>
class Tile {
  using Vector = typename Isa::Vector;
  using Block = Words<Isa, word_bytes>;
  using Shape = typename Block::Shape;

 public:
  static constexpr std::size_t step = depth * Block::bytes;

  static void run(const Pass& given) {
    const Pass pass = given;  // Stores to bytes cannot change a copy.
    std::uint8_t* panel = pass.panel;
    for (std::size_t offset = pass.begin; offset < pass.end; offset += step) {
      Sums sums = {};
      const std::uint8_t* tables = pass.tables;
      const std::uint8_t* const* input = pass.inputs;
      const std::uint8_t* const* const last = input + pass.input_count;
      if (inputs_at_once == 2 && pass.input_count % 2 != 0) add_inputs<1>(sums, input, offset, tables, panel);
      while (input != last) add_inputs<inputs_at_once>(sums, input, offset, tables, panel);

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
  using Sums = Block[rows][depth];

  // A three-way XOR takes the products of two digits, so words of one digit are taken two inputs at a time.
  static constexpr std::size_t inputs_at_once = Isa::adds_three && Shape::digits == 1 ? 2 : 1;

  // Moves `input`, `tables` and `panel` past what it has used.
  template <std::size_t count>
  [[gnu::always_inline]] static void add_inputs(Sums& sums, const std::uint8_t* const*& input,
                                                std::size_t offset, const std::uint8_t*& tables,
                                                std::uint8_t*& panel) {
    constexpr std::size_t terms = count * Shape::digits;
    constexpr std::size_t together = Isa::adds_three && terms % 2 == 0 ? 2 : 1;

    Block blocks[count][depth];
    if constexpr (role != Role::follow) {
      REGROW_UNROLL
      for (std::size_t i = 0; i < count; ++i) {
        const std::uint8_t* from = input[i] + offset;
        prefetch_step<step>(from);
        REGROW_UNROLL
        for (std::size_t d = 0; d < depth; ++d) blocks[i][d] = Block::load(from + d * Block::bytes).split();
      }
    }

    REGROW_UNROLL
    for (std::size_t first = 0; first < terms; first += together) {
      Vector digits[together][depth];
      REGROW_UNROLL
      for (std::size_t t = 0; t < together; ++t) {
        REGROW_UNROLL
        for (std::size_t d = 0; d < depth; ++d) {
          if constexpr (role == Role::follow) {
            digits[t][d] = Isa::load(panel);
          } else {
            digits[t][d] = blocks[(first + t) / Shape::digits][d].digit((first + t) % Shape::digits);
          }
          Isa::pin(digits[t][d]);
          if constexpr (role == Role::lead) Isa::store(panel, digits[t][d]);
          if constexpr (role != Role::direct) panel += Isa::bytes;
        }
      }
      add_terms(sums, digits, tables, first);
    }
    input += count;
    tables += count * rows * Shape::bytes;
  }

  template <std::size_t together>
  [[gnu::always_inline]] static void add_terms(Sums& sums, const Vector (&digits)[together][depth],
                                               const std::uint8_t* tables, std::size_t first) {
    REGROW_UNROLL
    for (std::size_t line = 0; line < rows * word_bytes; ++line) {
      const std::size_t row = line / word_bytes;
      const std::size_t plane = line % word_bytes;
      Vector maps[together];
      REGROW_UNROLL
      for (std::size_t t = 0; t < together; ++t) {
        const std::uint8_t* table = tables + ((first + t) / Shape::digits * rows + row) * Shape::bytes;
        maps[t] = Block::map(table, (first + t) % Shape::digits, plane);
      }
      REGROW_UNROLL
      for (std::size_t d = 0; d < depth; ++d) {
        Vector& sum = sums[row][d].vectors[plane];
        if constexpr (together == 2) {
          sum = Isa::add(sum, Isa::apply(maps[0], digits[0][d]), Isa::apply(maps[1], digits[1][d]));
        } else {
          sum = Isa::add(sum, Isa::apply(maps[0], digits[0][d]));
        }
        // Left free, compilers regroup the sums and run out of registers.
        Isa::pin(sum);
      }
    }
  }

  [[gnu::always_inline]] static void write_sums(const Sums& sums, std::uint8_t* const* outputs,
                                                std::size_t offset, Write write) {
    REGROW_UNROLL
    for (std::size_t row = 0; row < rows; ++row) {
      std::uint8_t* to = outputs[row] + offset;
      REGROW_UNROLL
      for (std::size_t d = 0; d < depth; ++d) {
        write_vectors<Isa>(to + d * Block::bytes, sums[row][d].joined().vectors, write);
      }
    }
  }
};

}  // namespace
}  // namespace regrow::kernel
