// Runs a ButterflyProgram on the caller's packets, slice by slice.
#include <algorithm>
#include <cstring>
#include <numeric>

#include "kernel/butterflies/butterfly_program.hpp"
#include "kernel/linear_map.hpp"
#include "kernel/sizes.hpp"

namespace regrow::kernel {
namespace {

// Scratch holds a pointer for each row of each read and write, a row of zeros for the points that have no
// input, a row for the outputs that are not wanted, and then the blocks.
struct ButterflyLayout {
  ButterflyLayout(const ButterflyProgram& program, std::size_t slice_bytes)
      : slice(slice_bytes),
        zeros_at(
            round_up((program.packets.size() + prefetched_rows_ahead) * sizeof(std::uint8_t*), cache_line)),
        blocks_at(zeros_at + 2 * slice),
        bytes(blocks_at + program.size.rows * slice + program.size.gaps * program.kernels->step) {}

  std::size_t slice;
  std::size_t zeros_at;
  std::size_t blocks_at;
  std::size_t bytes;
};

ButterflyLayout lay_out_butterflies(const ButterflyProgram& program) {
  const auto fits = [&](std::size_t slice, std::size_t room) {
    return ButterflyLayout(program, slice).bytes <= room;
  };
  // A narrow code stays on the stack, so that it never allocates. Where the rows outgrow the first cache
  // anyway, longer ones make for fewer calls.
  std::size_t slice = butterfly_slice;
  if (program.packets.size() <= max_narrow_rows && !fits(slice, stack_scratch)) slice /= 2;
  if (program.size.rows > max_narrow_rows && fits(2 * slice, 4 * cache_sizes().near_bytes)) slice *= 2;
  while (!fits(slice, max_butterfly_scratch) && slice > program.kernels->step) slice /= 2;
  return {program, slice};
}

// One call, and where it has come to.
class ButterflyRun {
  using Kind = ButterflyProgram::Kind;
  using Step = ButterflyProgram::Step;

 public:
  ButterflyRun(const ButterflyProgram& program, const ButterflyLayout& layout, const Engine& engine,
               const Call& call)
      : program_(program),
        engine_(engine),
        kernels_(*program.kernels),
        call_(call),
        slice_(layout.slice),
        group_rows_(std::size_t{1} << program.tiers[0].levels),
        pointers_(reinterpret_cast<std::uint8_t**>(call.scratch)),
        zeros_(call.scratch + layout.zeros_at),
        blocks_(call.scratch + layout.blocks_at),
        prefetches_(call.bytes * program.packets.size() >= (program.packets.size() > max_narrow_rows
                                                                ? cache_sizes().near_bytes
                                                                : cache_sizes().prefetched_bytes)) {}

  void run() {
    const std::size_t step = kernels_.step;
    const std::size_t bytes = call_.bytes;
    if (program_.reads_zeros) std::memset(zeros_, 0, std::min<std::size_t>(slice_, round_up(bytes, step)));
    const bool aligns = call_.write == Write::assign && bytes >= long_packet_bytes;
    std::size_t begin = aligns ? aligning_head() : 0;
    if (begin != 0) run_slice(0, round_up(begin, step));
    for (std::size_t length = 0; begin < bytes; begin += length) {
      // The last slice keeps at least a step, which the kernels need to work in the packets themselves.
      const std::size_t left = bytes - begin;
      length = left <= slice_ ? left : left < slice_ + step && slice_ > step ? slice_ - step : slice_;
      run_slice(begin, length);
    }
  }

 private:
  // The bytes before the first output's first whole cache line, if they are whole words.
  std::size_t aligning_head() const {
    const std::size_t head = bytes_to_cache_line(call_.outputs[0]);
    return head % 2 == 0 ? head : 0;
  }

  void run_slice(std::size_t begin, std::size_t bytes) {
    bytes_ = bytes;
    row_bytes_ = (bytes + kernels_.step - 1) & ~(kernels_.step - 1);
    point_at(begin);
    next_group_ = pointers_;
    for (const Step& step : program_.steps) run_step(step);
  }

  void point_at(std::size_t begin) {
    const std::uint32_t* const packets = program_.packets.data();
    const std::size_t rows = program_.packets.size();
    const auto input = [&, inputs = call_.inputs, zeros = zeros_](std::size_t row, std::size_t offset) {
      // Reads do not write through these.
      return packets[row] == ButterflyProgram::no_packet
                 ? zeros
                 : const_cast<std::uint8_t*>(inputs[packets[row]]) + offset;
    };
    std::uint8_t* const* const outputs = call_.outputs;
    std::uint8_t* const unwanted = zeros_ + slice_;
    std::uint8_t** const pointers = pointers_;
    const std::size_t read_rows = program_.read_rows;
    for (std::size_t row = 0; row < read_rows; ++row) pointers[row] = input(row, begin);
    for (std::size_t row = read_rows; row < rows; ++row) {
      pointers[row] = packets[row] == ButterflyProgram::no_packet ? unwanted : outputs[packets[row]] + begin;
    }
    // The last writes prefetch for the next slice.
    for (std::size_t row = 0; row < prefetched_rows_ahead && prefetches_; ++row) {
      pointers[rows + row] = row < read_rows ? input(row, begin + bytes_) : zeros_;
    }
  }

  std::size_t length(ButterflyProgram::Extent extent) const {
    return extent.rows * row_bytes_ + extent.gaps * kernels_.step;
  }

  const std::uint8_t* tables(const Step& step) const {
    return program_.tables + step.first_table * kernels_.table_bytes;
  }

  void run_step(const Step& step) {
    if (step.kind == Kind::mix) return mix(step);
    const ButterflyProgram::Tier& tier = program_.tiers[step.tier];
    pass_.rows = blocks_ + length(step.at);
    pass_.stride = length(tier.stride);
    pass_.end = pass_.stride - (step.tier == 0 ? 0 : kernels_.step);
    if (step.kind == Kind::clear) return void(std::memset(pass_.rows, 0, pass_.end));

    pass_.factors = tables(step);
    pass_.scales = step.scales;
    find_twiddles(pass_.twiddles, tier, step.point);
    if (step.work == GroupWork::turn || step.work == GroupWork::half_turn)
      find_twiddles(pass_.turned_twiddles, tier, step.turned_point);
    pass_.source = blocks_ + length(step.source);
    const ButterflyKernels::Loops& loops =
        kernels_.loops[tier.levels - 1][static_cast<std::size_t>(step.work)];
    const ButterflyKernels::Loop loop = step.point == 0 ? loops.at_zero : loops.anywhere;
    if (step.work == GroupWork::read || step.work == GroupWork::write)
      return run_edge(step.work == GroupWork::read, loop);
    loop(pass_);
  }

  void find_twiddles(GroupTwiddles& twiddles, const ButterflyProgram::Tier& tier, unsigned point) const {
    for (unsigned i = 0; i < tier.levels; ++i)
      twiddles[i] = program_.twiddles.table(tier.first_level + i, point);
  }

  // For what the kernels cannot do in the packets, they work in the rows.
  void run_edge(bool reads, ButterflyKernels::Loop loop) {
    std::uint8_t* const* const packets = next_group_;
    next_group_ += group_rows_;
    pass_.packets = packets;
    pass_.upcoming = prefetches_ ? packets + prefetched_rows_ahead : nullptr;
    const bool assigns = call_.write == Write::assign;
    if (bytes_ == row_bytes_ && (reads || assigns)) return loop(pass_);
    if (bytes_ > kernels_.step && assigns) return run_overlapping(loop);

    std::uint8_t* rows[max_group_rows];
    for (std::size_t i = 0; i < group_rows_; ++i) {
      rows[i] = pass_.rows + i * row_bytes_;
      if (reads) std::memcpy(rows[i], packets[i], bytes_);
    }
    ButterflyPass in_rows = pass_;
    in_rows.packets = rows;
    loop(in_rows);
    for (std::size_t i = 0; i < group_rows_ && !reads; ++i)
      write_bytes(engine_, rows[i], packets[i], bytes_, call_.write);
  }

  // Assigning some bytes twice does no harm, so the rows' last step stands for one that ends with the
  // packets.
  void run_overlapping(ButterflyKernels::Loop loop) {
    pass_.end = row_bytes_ - kernels_.step;
    loop(pass_);
    pass_.rows += row_bytes_ - bytes_;
    pass_.begin = bytes_ - kernels_.step;
    pass_.end = bytes_;
    loop(pass_);
    pass_.begin = 0;
  }

  void mix(const Step& step) const {
    const std::size_t block = length(program_.block);
    const std::uint8_t* from[ButterflyProgram::max_mix_inputs];
    std::uint8_t* to[max_tile_rows];
    for (std::size_t i = 0; i < step.mix_inputs; ++i) from[i] = blocks_ + length(step.source) + i * block;
    for (std::size_t i = 0; i < step.mix_outputs; ++i) to[i] = blocks_ + length(step.at) + i * block;
    kernels_.mix[step.mix_outputs - 1](
        {from, step.mix_inputs, to, tables(step), nullptr, 0, block, step.adds ? Write::add : Write::assign});
  }

  const ButterflyProgram& program_;
  const Engine& engine_;
  const ButterflyKernels& kernels_;
  Call call_;
  std::size_t slice_;
  std::size_t group_rows_;
  std::uint8_t** pointers_;
  std::uint8_t* zeros_;
  std::uint8_t* blocks_;
  bool prefetches_;
  std::size_t bytes_ = 0;      // Of the packets, in this slice.
  std::size_t row_bytes_ = 0;  // The same, rounded up to whole steps.
  std::uint8_t** next_group_ = nullptr;
  ButterflyPass pass_{};
};

class ButterflyMap final : public LinearMap {
 public:
  ButterflyMap(const Cauchy& cauchy, const BlockChoice& choice, std::span<const Element> locator,
               const Engine& engine)
      : shape_{cauchy.field.word_bytes(), cauchy.inputs.points.size(), cauchy.outputs.points.size(),
               std::vector<std::size_t>(cauchy.inputs.points.size()), &engine},
        program_(cauchy, choice, locator, engine.butterflies),
        layout_(lay_out_butterflies(program_)) {
    std::iota(shape_.used_inputs.begin(), shape_.used_inputs.end(), 0);
    signature = &shape_;
    scratch_to_assign = scratch_to_add = layout_.bytes;
    uses_panel = false;
  }

  void run(const Call& call) const override { ButterflyRun(program_, layout_, *shape_.engine, call).run(); }

 private:
  Signature shape_;
  ButterflyProgram program_;
  ButterflyLayout layout_;
};

}  // namespace

Transform butterfly_transform(const Cauchy& cauchy, const BlockChoice& choice,
                              std::span<const Element> locator, const Engine& engine) {
  return TransformInternals::make(std::make_shared<const ButterflyMap>(cauchy, choice, locator, engine));
}

}  // namespace regrow::kernel
