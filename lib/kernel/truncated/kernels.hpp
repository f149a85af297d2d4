#pragma once

#include <iterator>

#include "kernel/backend.hpp"
#include "kernel/truncated/straight_program.hpp"

// What a back end offers to truncated.hpp. Like backend.hpp, this is plain data.

namespace regrow::kernel {

struct CodeShape {
  unsigned data;
  unsigned parity;

  bool operator==(const CodeShape&) const = default;
};

/// The shapes whose programs are compiled whole. A new one needs only an entry here.
inline constexpr CodeShape listed_shapes[] = {{4, 2},  {6, 3},   {7, 13},  {8, 3},   {8, 4},  {8, 8},
                                              {10, 3}, {10, 4},  {10, 10}, {10, 20}, {12, 4}, {14, 14},
                                              {16, 4}, {16, 16}, {17, 3},  {18, 6},  {24, 8}, {32, 32}};

/// The programs of other shapes are cut into *codelets*: short programs that are compiled too, but take their
/// factors as they run. The longest come first, and the last is a bare product.
using Codelet = StraightProgram<2>;
inline constexpr Codelet codelets[] = {
    // At the point 8, the three twiddles of a block differ. At the point 0, two of them are zero.
    StraightWriter<2>::interpolation(8, 2), StraightWriter<2>::evaluation(8, 2, 4),
    StraightWriter<2>::evaluation(8, 2, 3), StraightWriter<2>::interpolation(0, 2),
    StraightWriter<2>::evaluation(8, 2, 2), StraightWriter<2>::evaluation(8, 2, 1),
    StraightWriter<2>::interpolation(8, 1), StraightWriter<2>::evaluation(8, 1, 2),
    StraightWriter<2>::single(2, 2),        StraightWriter<2>::single(2, 1),
    StraightWriter<2>::single(1, 2)};

/// One use of a codelet, on some of a call's rows. No output is also an input.
struct Link {
  /// `bytes` is at least one vector.
  using Run = void (*)(const Link& link, std::uint8_t* const* rows, std::size_t bytes,
                       std::size_t look_ahead);

  Run run = nullptr;
  const std::uint8_t* tables[Codelet::max_sums] = {};  ///< For each of its sums.
  std::uint16_t inputs[Codelet::max_points] = {};
  std::uint16_t outputs[Codelet::max_points] = {};
  std::uint16_t upcoming[2] = {};  ///< As it goes, it prefetches these rows `look_ahead` bytes further on.
};

struct StraightKernels {
  struct Compiled {
    /// Assigns at least one vector of each output, with the tables of all elements.
    void (*run)(const std::uint8_t* const* inputs, std::uint8_t* const* outputs, const std::uint8_t* tables,
                std::size_t bytes) = nullptr;
    unsigned length = 0;
    unsigned products = 0;
  };

  /// In the units of ButterflyKernels::Costs.
  struct Costs {
    unsigned product = 0;  ///< With its sum.
    unsigned sum = 0;
    unsigned store = 0;  ///< A link takes as long as its sums or its stores, whichever is more.
    unsigned link = 0;   ///< Starting one, spread over a slice of the greatest length.

    unsigned of_sums(unsigned length, unsigned products) const {
      return products * product + (length - products) * sum;
    }
  };

  Costs costs = {};
  std::size_t vector_bytes = 0;
  std::size_t table_bytes = 0;
  const std::uint8_t* (*tables)() = nullptr;  ///< Of each element of the field, in order.
  Compiled listed[std::size(listed_shapes)] = {};
  Link::Run codelet_runs[std::size(codelets)] = {};
};

/// The compiled program of a shape, or null.
const StraightKernels::Compiled* find_listed(const StraightKernels& kernels, CodeShape shape);

}  // namespace regrow::kernel
