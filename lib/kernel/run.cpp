#include <algorithm>
#include <cstring>
#include <functional>

#include "base/fail.hpp"
#include "kernel/schedule.hpp"

namespace regrow::kernel {
namespace {

using Group = Schedule::Group;
using Tile = Schedule::Tile;

// From this length, one more step costs less than vectors that straddle cache lines.
constexpr std::size_t min_aligned_bytes = 8 << 10;
// A call that touches this much would push its own outputs out of the last cache.
constexpr std::size_t min_streamed_bytes = 32 << 20;

std::size_t bytes_to_cache_line(const std::uint8_t* address) {
  return -reinterpret_cast<std::uintptr_t>(address) % cache_line;
}

// One call of run(), and its scratch.
class Runner {
 public:
  Runner(const Schedule& schedule, Inputs inputs, Outputs outputs, std::size_t bytes, Write write)
      : schedule_(schedule), inputs_(inputs.data()), outputs_(outputs.data()), bytes_(bytes), write_(write) {}

  void run() {
    std::size_t begin = 0;
    if (bytes_ >= min_aligned_bytes) begin = align();
    while (begin < bytes_) {
      const std::size_t end = begin + std::min(schedule_.block, bytes_ - begin);
      for (const Group& group : schedule_.groups) run_range(group, begin, end);
      begin = end;
    }
    if (streams_) schedule_.engine->finish_streams();
  }

 private:
  // Does the bytes before the first output's first whole cache line, and returns their number. Packets from
  // one allocator tend to be misaligned alike.
  std::size_t align() {
    const std::size_t head = bytes_to_cache_line(outputs_[0]);
    if (head % schedule_.word_bytes != 0) return 0;
    if (head != 0) {
      for (const Group& group : schedule_.groups) run_range(group, 0, head);
    }
    streams_ = write_ == Write::assign &&
               bytes_ * (schedule_.used_columns.size() + schedule_.outputs) >= min_streamed_bytes &&
               std::all_of(outputs_, outputs_ + schedule_.outputs,
                           [&](const std::uint8_t* output) { return bytes_to_cache_line(output) == head; });
    return head;
  }

  void run_range(const Group& group, std::size_t begin, std::size_t end) {
    const Tile& first = schedule_.tiles[group.first_tile];
    if (group.plain_sum && first.column_count == 1 && write_ == Write::assign && !streams_) {
      std::memcpy(outputs_[first.rows[0]] + begin, inputs_[first.columns[0]] + begin, end - begin);
      return;
    }
    const std::size_t steps_end = end - ((end - begin) & (group.step - 1));
    const Write write = streams_ && group.may_stream ? Write::stream : write_;
    while (begin < steps_end) {
      const std::size_t slice_end = begin + std::min(group.slice, steps_end - begin);
      run_steps(group, begin, slice_end, write);
      begin = slice_end;
    }
    if (begin == end) return;
    if (write_ == Write::assign && bytes_ >= group.step) {
      // Assigning some bytes twice does no harm, and is quicker than staging.
      begin = std::min(begin, bytes_ - group.step);
      run_steps(group, begin, begin + group.step, write_);
    } else {
      run_staged(group, begin, end - begin);
    }
  }

  std::span<const Tile> tiles(const Group& group) const {
    return {schedule_.tiles.data() + group.first_tile, group.tile_count};
  }

  void run_steps(const Group& group, std::size_t begin, std::size_t end, Write write) {
    for (const Tile& tile : tiles(group)) {
      if (tile.new_columns) {
        for (std::size_t i = 0; i < tile.column_count; ++i) tile_inputs_[i] = inputs_[tile.columns[i]];
      }
      for (std::size_t i = 0; i < tile.row_count; ++i) tile_outputs_[i] = outputs_[tile.rows[i]];
      run_tile(group, tile, begin, end, tile.continues ? Write::add : write);
    }
  }

  // Does less than a step, on padded copies.
  [[gnu::noinline]] void run_staged(const Group& group, std::size_t begin, std::size_t size) {
    alignas(cache_line) std::uint8_t staged_inputs[staging_bytes];
    alignas(cache_line) std::uint8_t staged_outputs[max_tile_rows * max_step];
    for (const Tile& tile : tiles(group)) {
      if (tile.new_columns) {
        std::memset(staged_inputs, 0, tile.column_count * group.step);
        for (std::size_t i = 0; i < tile.column_count; ++i) {
          tile_inputs_[i] = staged_inputs + i * group.step;
          std::memcpy(staged_inputs + i * group.step, inputs_[tile.columns[i]] + begin, size);
        }
      }
      for (std::size_t i = 0; i < tile.row_count; ++i) tile_outputs_[i] = staged_outputs + i * group.step;
      run_tile(group, tile, 0, group.step, Write::assign);
      for (std::size_t i = 0; i < tile.row_count; ++i) {
        std::uint8_t* to = outputs_[tile.rows[i]] + begin;
        const std::uint8_t* from = tile_outputs_[i];
        if (tile.continues || write_ == Write::add) {
          std::transform(from, from + size, to, to, std::bit_xor<>());
        } else {
          std::memcpy(to, from, size);
        }
      }
    }
  }

  void run_tile(const Group& group, const Tile& tile, std::size_t begin, std::size_t end, Write write) {
    Pass pass = {tile_inputs_, tile.column_count, tile_outputs_, nullptr, panel_, begin, end, write};
    if (schedule_.tables != nullptr) {
      pass.tables = schedule_.tables + tile.first_coefficient * schedule_.engine->table_bytes;
    } else if (!group.plain_sum) {
      return run_with_new_tables(tile, pass);
    }
    tile.run(pass);
  }

  [[gnu::noinline]] void run_with_new_tables(const Tile& tile, Pass pass) const {
    alignas(cache_line) std::uint8_t tables[tile_table_bytes];
    schedule_.engine->make_tables(schedule_.coefficients.data() + tile.first_coefficient,
                                  tile.row_count * tile.column_count, tables);
    pass.tables = tables;
    tile.run(pass);
  }

  const Schedule& schedule_;
  const std::uint8_t* const* inputs_;
  std::uint8_t* const* outputs_;
  std::size_t bytes_;
  Write write_;
  bool streams_ = false;
  std::uint8_t* tile_outputs_[max_tile_rows];
  const std::uint8_t* tile_inputs_[max_tile_columns];
  alignas(cache_line) std::uint8_t panel_[panel_bytes];
};

}  // namespace

void run(const Schedule& schedule, Inputs inputs, Outputs outputs, std::size_t bytes, Write write) {
  if (inputs.size() != schedule.inputs || outputs.size() != schedule.outputs) {
    refuse("the transform takes ", schedule.inputs, " inputs and ", schedule.outputs, " outputs, not ",
           inputs.size(), " and ", outputs.size());
  }
  if ((bytes & (schedule.word_bytes - 1)) != 0) {
    refuse("the packet length is ", bytes, "; in GF(2^", 8 * schedule.word_bytes,
           ") it must be a multiple of ", schedule.word_bytes);
  }
  if (bytes > PTRDIFF_MAX) refuse("the packet length is ", bytes, ", which is more than any buffer holds");
  if (bytes == 0 || outputs.empty()) return;
  for (const std::size_t column : schedule.used_columns) {
    if (inputs[column] == nullptr) refuse("input ", column, " is null");
  }
  for (std::size_t row = 0; row < outputs.size(); ++row) {
    if (outputs[row] == nullptr) refuse("output ", row, " is null");
  }
  Runner(schedule, inputs, outputs, bytes, write).run();
}

}  // namespace regrow::kernel
