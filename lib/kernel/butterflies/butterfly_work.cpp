// Counts the work of each size of block, in the units of ButterflyKernels::Costs.
#include <algorithm>
#include <array>
#include <bit>
#include <numeric>

#include "field/scalar.hpp"
#include "kernel/butterflies/butterfly_program.hpp"
#include "kernel/sizes.hpp"
#include "kernel/tiles/schedule.hpp"

namespace regrow::kernel {
namespace {

// Element j is the number of blocks of 2^j points that hold a point of some set.
using BlockCounts = std::array<std::uint64_t, 17>;

// Two neighbours in a rising list lie in different blocks up to the level of their highest differing bit.
BlockCounts count_blocks(std::span<const unsigned> rising) {
  BlockCounts counts = {};
  for (std::size_t i = 1; i < rising.size(); ++i) ++counts[std::bit_width(rising[i] ^ rising[i - 1]) - 1];
  counts.back() = 1;
  for (std::size_t level = counts.size() - 1; level-- > 0;) counts[level] += counts[level + 1];
  return counts;
}

// What the work of one side depends on.
struct SideShape {
  explicit SideShape(const CauchySide& side) : rising(order_by_point(side)) {
    Element last_factor = 0;
    for (std::size_t i = 0; i < rising.size(); ++i) {
      const Element factor = side.factors[rising[i]];
      rising[i] = side.points[rising[i]];
      if (i > 0 && factor != last_factor)
        nearest_change = std::min(nearest_change, rising[i] ^ rising[i - 1]);
      last_factor = factor;
    }
    blocks = count_blocks(rising);
  }

  std::uint64_t work(unsigned levels, const ButterflyKernels& kernels, bool always_scales = false) const {
    const ButterflyKernels::Costs& costs = kernels.costs;
    // Factors that are constant in each block go into the mix.
    const bool scales = always_scales || nearest_change >> levels == 0;
    std::uint64_t total = 0;
    for (unsigned level = 0; level < levels;) {
      const auto count = static_cast<unsigned>(next_part(levels - level, kernels.levels));
      if (level == 0 && scales) total += (blocks[count] << count) * costs.scale;
      level += count;
      total += (blocks[level] << (level - 1)) * (count * costs.butterfly + 2 * costs.trip);
    }
    // The first twiddle of each level is zero in the block of the point 0.
    if (rising[0] == 0) total -= ((std::uint64_t{1} << levels) - 1) * costs.scale;
    return total;
  }

  std::vector<unsigned> rising;
  BlockCounts blocks{};
  unsigned nearest_change = ~0U;  // The least XOR of two neighbours whose factors differ.
};

// The work of each size of block.
class WorkCount {
 public:
  WorkCount(const Cauchy& cauchy, const ButterflyKernels& kernels)
      : cauchy_(cauchy),
        kernels_(kernels),
        costs_(kernels.costs),
        inputs_(cauchy.inputs),
        outputs_(cauchy.outputs) {
    std::vector<unsigned> both(inputs_.rising.size() + outputs_.rising.size());
    std::ranges::merge(inputs_.rising, outputs_.rising, both.begin());
    either_ = count_blocks(both);
  }

  std::uint64_t with_mix(unsigned levels) const {
    const std::uint64_t from = inputs_.blocks[levels];
    const std::uint64_t to = outputs_.blocks[levels];
    if (from * to * kernels_.table_bytes > max_stored_table_bytes) return UINT64_MAX;
    const std::uint64_t tiers = divide_up(levels, kernels_.levels);
    const std::uint64_t butterflies = inputs_.work(levels, kernels_) + outputs_.work(levels, kernels_);
    const std::uint64_t rows = std::uint64_t{1} << levels;
    const std::uint64_t shared = from + to - either_[levels];
    if (from == 1 && to == 1 && shared == 0) {
      // The mix is one factor, which may be 1. With several tiers it is part of a turn, which saves a trip.
      const std::uint64_t factor = first_mix_element(levels) == 1 ? 0 : costs_.scale;
      // A half turn also saves half the butterflies of all but the first of its levels.
      const bool is_half = inputs_.rising[0] < rows && outputs_.rising.back() % rows < rows / 2;
      const std::uint64_t halved =
          is_half ? (levels / tiers - 1) * costs_.butterfly / 4 + costs_.trip / 4 : 0;
      if (tiers > 1) return butterflies + rows * factor - rows * (costs_.trip + halved);
      if (factor == 0) return butterflies;
    }
    // What a lone multiplication costs beyond a product of the mix is taking its input apart into digits.
    const std::uint64_t digits = costs_.scale - costs_.mix;
    const std::uint64_t mix =
        from * (to * costs_.mix + divide_up(to, kernels_.mix_rows) * digits) + (from + to) * costs_.trip / 2;
    const std::uint64_t derivative = levels * costs_.mix / 2 + tiers * (digits + costs_.trip);
    return butterflies + rows * (mix + shared * derivative);
  }

  // The first block that can hold the syndromes.
  std::optional<unsigned> room_for_syndromes(unsigned levels) const {
    if (levels <= kernels_.levels || outputs_.rising.size() > 1U << levels) return std::nullopt;
    unsigned block = 0;
    for (const unsigned point : outputs_.rising) block += point >> levels == block ? 1 : 0;
    if (block << levels > cauchy_.field.max()) return std::nullopt;
    return block << levels;
  }

  std::uint64_t through_syndromes(unsigned levels) const {
    const std::uint64_t tiers = divide_up(levels, kernels_.levels);
    const std::uint64_t middle = levels * costs_.butterfly + (2 * tiers - 1) * costs_.trip + costs_.scale;
    const std::uint64_t gathering = inputs_.blocks[levels] * costs_.trip / 2;
    return inputs_.work(levels, kernels_, true) + outputs_.work(levels, kernels_, true) +
           ((middle + gathering) << levels);
  }

 private:
  Element first_mix_element(unsigned levels) const {
    const Scalars scalars(cauchy_.field);
    const Element between =
        between_blocks(cauchy_.field, levels, cauchy_.inputs.points[0], cauchy_.outputs.points[0]);
    return scalars.multiply(between, scalars.multiply(cauchy_.inputs.factors[0], cauchy_.outputs.factors[0]));
  }

  const Cauchy& cauchy_;
  const ButterflyKernels& kernels_;
  const ButterflyKernels::Costs& costs_;
  SideShape inputs_;
  SideShape outputs_;
  BlockCounts either_{};
};

}  // namespace

std::vector<std::uint32_t> order_by_point(const CauchySide& side) {
  std::vector<std::uint32_t> order(side.points.size());
  std::iota(order.begin(), order.end(), 0);
  if (!std::ranges::is_sorted(side.points)) {
    std::ranges::sort(order, {}, [&](std::uint32_t packet) { return side.points[packet]; });
  }
  return order;
}

unsigned point_bits(const Cauchy& cauchy) {
  const unsigned last =
      std::max(std::ranges::max(cauchy.inputs.points), std::ranges::max(cauchy.outputs.points));
  return static_cast<unsigned>(std::bit_width(last));
}

// At the least, every packet takes part in two levels, and in a mix.
bool butterflies_may_pay(std::uint64_t inputs, std::uint64_t outputs, const Engine& engine) {
  const ButterflyKernels::Costs& costs = engine.butterflies.costs;
  return inputs * outputs > max_direct_elements ||
         inputs * outputs * costs.product > (inputs + outputs) * (costs.butterfly + costs.trip + costs.mix);
}

std::optional<BlockChoice> choose_blocks(const Cauchy& cauchy, const Engine& engine) {
  const std::uint64_t inputs = cauchy.inputs.points.size();
  const std::uint64_t outputs = cauchy.outputs.points.size();
  if (!butterflies_may_pay(inputs, outputs, engine)) return std::nullopt;
  std::uint64_t least = inputs * outputs * engine.butterflies.costs.product;
  if (inputs * outputs > max_direct_elements) least = UINT64_MAX;

  const WorkCount count_work(cauchy, engine.butterflies);
  std::optional<BlockChoice> best;
  const auto consider = [&](const BlockChoice& choice) {
    if (choice.work >= least) return;
    least = choice.work;
    best = choice;
  };
  const unsigned most = std::clamp(point_bits(cauchy), min_block_levels, cauchy.field.width() - 1);
  for (unsigned levels = min_block_levels; levels <= most; ++levels) {
    consider({levels, std::nullopt, count_work.with_mix(levels)});
    if (const auto at = count_work.room_for_syndromes(levels))
      consider({levels, at, count_work.through_syndromes(levels)});
  }
  return best;
}

}  // namespace regrow::kernel
