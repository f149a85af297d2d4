#include "kernel/butterflies/butterfly_program.hpp"

#include <algorithm>
#include <bit>

#include "field/scalar.hpp"
#include "kernel/tiles/schedule.hpp"

namespace regrow::kernel {
namespace {

class ProgramWriter {
  using Extent = ButterflyProgram::Extent;
  using Kind = ButterflyProgram::Kind;
  using Step = ButterflyProgram::Step;
  using Members = std::span<const std::uint32_t>;

  struct Block {
    const CauchySide* side;
    Members members;  // Its packets, by rising point.
    unsigned first_point;
    Element factor;  // Its first packet's. The mix applies it, so only groups with another are scaled.
  };

 public:
  ProgramWriter(ButterflyProgram& program, const Cauchy& cauchy, unsigned levels)
      : program_(program),
        field_(cauchy.field),
        levels_(levels),
        scalars_(cauchy.field),
        polynomials_(LevelPolynomials::of(cauchy.field)),
        input_order_(order_by_point(cauchy.inputs)),
        output_order_(order_by_point(cauchy.outputs)),
        inputs_(cut_blocks(cauchy.inputs, input_order_)),
        outputs_(cut_blocks(cauchy.outputs, output_order_)) {}

  // Input blocks are taken a few at a time, so scratch grows with the outputs only.
  void write_with_mix() {
    start(inputs_.size() * outputs_.size());
    const std::size_t most = std::clamp<std::size_t>(outputs_.size(), 4, ButterflyProgram::max_mix_inputs);
    for (std::span<const Block> left = inputs_; !left.empty();) {
      const std::size_t count = next_part(left.size(), most);
      add_batch(left.first(count), left.size() != inputs_.size());
      left = left.subspan(count);
    }
    program_.read_rows = program_.packets.size();
    const std::size_t middle = program_.steps.size();
    for (std::size_t i = 0; i < outputs_.size(); ++i) add_block(outputs_[i], program_.block * i, false);
    if (turns()) join_into_turn(middle);
    finish(std::max(slots_, outputs_.size()));
  }

  // The syndromes have the first slot of scratch, and every other block has the second in its turn. With no
  // mix to take a block's factor, all go to its packets. Those of the inputs are already divided by the
  // locator.
  void write_through_syndromes(unsigned point, std::span<const Element> weights) {
    start(weights.size());
    for (Block& block : inputs_) {
      const bool is_first = &block == inputs_.data();
      block.factor = 1;
      add_block(block, is_first ? Extent{} : program_.block, true);
      if (is_first) continue;
      Step& top = program_.steps.back();
      top.work = GroupWork::gather;
      top.at = {};
    }
    program_.read_rows = program_.packets.size();
    weigh_group(program_.tiers.size() - 1, point, {}, weights.data());
    for (Block& block : outputs_) {
      const std::size_t top = program_.steps.size();
      block.factor = scalars_.inverse(between_blocks(field_, levels_, point, block.first_point));
      add_block(block, program_.block, false);
      program_.steps[top].work = GroupWork::spread;
      program_.steps[top].source = {};
    }
    finish(2);
  }

 private:
  void start(std::size_t other_coefficients) {
    cut_tiers();
    const std::size_t rows = (inputs_.size() + outputs_.size()) << levels_;
    program_.steps.reserve(rows / 2);
    program_.packets.reserve(rows);
    coefficients_.reserve(rows + other_coefficients);
  }

  void finish(std::size_t slots) {
    program_.reads_zeros = program_.read_rows != input_order_.size();
    program_.size = program_.block * slots;
    std::uint8_t* tables =
        program_.table_storage.reserve(coefficients_.size() * program_.kernels->table_bytes);
    program_.kernels->make_tables(coefficients_.data(), coefficients_.size(), tables);
    program_.tables = tables;
  }

  std::vector<Block> cut_blocks(const CauchySide& side, Members left) const {
    std::vector<Block> blocks;
    blocks.reserve((left.size() >> levels_) + 2);
    while (!left.empty()) {
      const unsigned first_point = side.points[left[0]] >> levels_ << levels_;
      const Members members = take_below(side, left, first_point + (1U << levels_));
      blocks.push_back({&side, members, first_point, side.factors[members[0]]});
    }
    return blocks;
  }

  static Members take_below(const CauchySide& side, Members& left, unsigned end) {
    const auto past =
        std::ranges::partition_point(left, [&](std::uint32_t i) { return side.points[i] < end; });
    const Members taken(left.begin(), past);
    left = left.subspan(taken.size());
    return taken;
  }

  void cut_tiers() {
    Extent stride = {1, 0};
    program_.tiers.reserve(levels_);
    for (unsigned level = 0; level < levels_;) {
      const auto count = static_cast<unsigned>(next_part(levels_ - level, program_.kernels->levels));
      program_.tiers.push_back({level, count, stride});
      stride = stride * (1U << count) + Extent{0, 1};
      level += count;
    }
    // A mix takes two steps at a time.
    program_.block = stride + Extent{0, stride.gaps % 2};
  }

  std::uint32_t next_table() const { return static_cast<std::uint32_t>(coefficients_.size()); }

  Step& add_step(GroupWork work, std::size_t tier, unsigned point, Extent at) {
    return program_.steps.emplace_back(Step{.work = work,
                                            .tier = static_cast<std::uint8_t>(tier),
                                            .point = static_cast<std::uint16_t>(point),
                                            .first_table = next_table(),
                                            .at = at,
                                            .source = at});
  }

  void add_block(const Block& block, Extent at, bool reads) {
    add_group(block, block.members, program_.tiers.size() - 1, block.first_point, at, reads);
  }

  void weigh_group(std::size_t tier, unsigned point, Extent at, const Element* weights) {
    const auto [first_level, levels, stride] = program_.tiers[tier];
    add_step(tier == 0 ? GroupWork::weigh : GroupWork::forward, tier, point, at);
    if (tier == 0) return void(coefficients_.insert(coefficients_.end(), weights, weights + (1U << levels)));
    for (unsigned i = 0; i < 1U << levels; ++i) {
      weigh_group(tier - 1, point + (i << first_level), at + stride * i, weights + (i << first_level));
    }
    add_step(GroupWork::inverse, tier, point, at);
  }

  // Finishes each member before the next, so that they are still in the cache. Groups without packets are not
  // computed: as inputs they are zero, and as outputs unwanted.
  void add_group(const Block& block, Members members, std::size_t tier, unsigned point, Extent at,
                 bool reads) {
    if (tier == 0) return add_edge(block, members, point, at, reads);
    const auto [first_level, levels, stride] = program_.tiers[tier];
    if (!reads) add_step(GroupWork::forward, tier, point, at);
    for (unsigned i = 0; i < 1U << levels; ++i) {
      const Members part = take_below(*block.side, members, point + ((i + 1) << first_level));
      if (!part.empty()) {
        add_group(block, part, tier - 1, point + (i << first_level), at + stride * i, reads);
      } else if (reads) {
        add_step({}, tier, 0, at + stride * i).kind = Kind::clear;
      }
    }
    if (reads) add_step(GroupWork::inverse, tier, point, at);
  }

  void add_edge(const Block& block, Members members, unsigned point, Extent at, bool reads) {
    const CauchySide& side = *block.side;
    Step& step = add_step(reads ? GroupWork::read : GroupWork::write, 0, point, at);
    const std::size_t rows = std::size_t{1} << program_.tiers[0].levels;
    const std::size_t first_row = program_.packets.size();
    program_.packets.resize(first_row + rows, ButterflyProgram::no_packet);
    for (const std::uint32_t packet : members) {
      program_.packets[first_row + side.points[packet] - point] = packet;
      if (side.factors[packet] != block.factor) step.scales = true;
    }
    if (!step.scales) return;
    coefficients_.resize(step.first_table + rows);
    const Element inverse = scalars_.inverse(block.factor);
    for (const std::uint32_t packet : members) {
      const Element factor = side.factors[packet];
      coefficients_[step.first_table + side.points[packet] - point] =
          inverse == 1 ? factor : scalars_.multiply(factor, inverse);
    }
  }

  // Whether the mix is a single factor, between two steps on the same rows in scratch.
  bool turns() const {
    return inputs_.size() == 1 && outputs_.size() == 1 && output_at(inputs_[0]) == nullptr &&
           program_.tiers.size() > 1;
  }

  // Joins the last inverse step and the first forward one, which is at `middle`.
  void join_into_turn(std::size_t middle) {
    Step& turn = program_.steps[middle - 1];
    const Block& output = outputs_[0];
    const bool is_half =
        (output.side->points[output.members.back()] - output.first_point) >> (levels_ - 1) == 0;
    turn.work = is_half && turn.point == 0 ? GroupWork::half_turn : GroupWork::turn;
    turn.turned_point = program_.steps[middle].point;
    turn.first_table = next_table();
    turn.scales = coefficients_.emplace_back(mix_element(outputs_[0], inputs_[0])) != 1;
    program_.steps.erase(program_.steps.begin() + static_cast<std::ptrdiff_t>(middle));
  }

  // The output block with the same points, if there is one.
  const Block* output_at(const Block& input) const {
    const auto found = std::ranges::lower_bound(outputs_, input.first_point, {}, &Block::first_point);
    return found != outputs_.end() && found->first_point == input.first_point ? &*found : nullptr;
  }

  Element mix_element(const Block& output, const Block& input) const {
    const Element between = between_blocks(field_, levels_, input.first_point, output.first_point);
    return scalars_.multiply(between, scalars_.multiply(output.factor, input.factor));
  }

  // The output blocks have the first slots of scratch. One call of a kernel may overwrite its inputs, so the
  // first batch shares those slots if it needs no second call.
  void add_batch(std::span<const Block> batch, bool adds) {
    const bool derives =
        std::ranges::any_of(batch, [&](const Block& block) { return output_at(block) != nullptr; });
    const bool in_place = !adds && !derives && outputs_.size() <= program_.kernels->mix_rows;
    const std::size_t first_slot = in_place ? 0 : outputs_.size();
    slots_ = std::max(slots_, first_slot + batch.size());
    const Extent at = program_.block * first_slot;
    for (std::size_t i = 0; i < batch.size(); ++i) add_block(batch[i], at + program_.block * i, true);
    const bool is_one =
        inputs_.size() == 1 && outputs_.size() == 1 && mix_element(outputs_[0], inputs_[0]) == 1;
    if (is_one || turns()) return;
    add_mix(batch, at, adds);
    for (std::size_t i = 0; i < batch.size(); ++i) {
      if (const Block* output = output_at(batch[i]))
        add_derivative(batch[i], *output, at + program_.block * i);
    }
  }

  void add_mix(std::span<const Block> batch, Extent at, bool adds) {
    for (std::size_t first = 0, count = 0; first < outputs_.size(); first += count) {
      count = next_part(outputs_.size() - first, program_.kernels->mix_rows);
      program_.steps.push_back({.kind = Kind::mix,
                                .adds = adds,
                                .mix_outputs = static_cast<std::uint8_t>(count),
                                .mix_inputs = static_cast<std::uint8_t>(batch.size()),
                                .first_table = next_table(),
                                .at = program_.block * first,
                                .source = at});
      for (const Block& input : batch) {
        for (std::size_t i = 0; i < count; ++i)
          coefficients_.push_back(mix_element(outputs_[first + i], input));
      }
    }
  }

  void add_derivative(const Block& input, const Block& output, Extent at) {
    const std::uint32_t first_table = next_table();
    const Element factor = scalars_.multiply(input.factor, output.factor);
    for (unsigned level = 0; level < levels_; ++level) {
      coefficients_.push_back(scalars_.multiply(factor, polynomials_.slope(level)));
    }
    const auto slot = static_cast<std::size_t>(&output - outputs_.data());
    derive_group(program_.tiers.size() - 1, first_table, at, program_.block * slot);
  }

  void derive_group(std::size_t tier, std::uint32_t first_table, Extent at, Extent target) {
    const auto [first_level, levels, stride] = program_.tiers[tier];
    for (unsigned i = 0; i < 1U << levels && tier > 0; ++i) {
      derive_group(tier - 1, first_table, at + stride * i, target + stride * i);
    }
    Step& step = add_step(GroupWork::derive, tier, 0, target);
    step.first_table = first_table + first_level;
    step.source = at;
  }

  ButterflyProgram& program_;
  Field field_;
  unsigned levels_;
  Scalars scalars_;
  const LevelPolynomials& polynomials_;
  std::vector<std::uint32_t> input_order_;
  std::vector<std::uint32_t> output_order_;
  std::vector<Block> inputs_;
  std::vector<Block> outputs_;
  std::vector<Element> coefficients_;
  std::size_t slots_ = 0;
};

}  // namespace

ButterflyProgram::ButterflyProgram(const Cauchy& cauchy, const BlockChoice& choice,
                                   std::span<const Element> locator, const ButterflyKernels& offered)
    : kernels(&offered),
      twiddles(cauchy.field, offered,
               std::max<unsigned>({point_bits(cauchy), choice.levels,
                                   static_cast<unsigned>(std::bit_width(choice.syndromes_at.value_or(0)))})) {
  if (!choice.syndromes_at) {
    ProgramWriter(*this, cauchy, choice.levels).write_with_mix();
    return;
  }
  const Scalars scalars(cauchy.field);
  std::vector<Element> divided(cauchy.inputs.points.size());
  for (std::size_t i = 0; i < divided.size(); ++i)
    divided[i] =
        scalars.power(scalars.log(cauchy.inputs.factors[i]) + cauchy.field.max() - scalars.log(locator[i]));
  const Cauchy located = {cauchy.field, {cauchy.inputs.points, divided}, cauchy.outputs};
  ProgramWriter(*this, located, choice.levels)
      .write_through_syndromes(*choice.syndromes_at, locator.subspan(divided.size()));
}

}  // namespace regrow::kernel
