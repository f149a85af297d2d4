#include <algorithm>
#include <cstring>
#include <functional>

#include "kernel/tiles/schedule.hpp"

namespace regrow::kernel {
namespace {

using Group = Schedule::Group;
using Tile = Schedule::Tile;

// One call of run(), and its scratch.
class Runner {
 public:
  Runner(const Schedule& schedule, Inputs inputs, Outputs outputs, std::size_t bytes, Write write)
      : schedule_(schedule), inputs_(inputs.data()), outputs_(outputs.data()), bytes_(bytes), write_(write) {}

  void run(bool from_afar) {
    const std::size_t head = bytes_ >= long_packet_bytes ? start_long_packets() : 0;
    if (from_afar) far_ = prefetches_ = true;
    for (const Schedule::Cluster& cluster : schedule_.clusters) {
      for (std::size_t begin = head, end = 0; begin < bytes_; begin = end) {
        end = begin + std::min(cluster.block, bytes_ - begin);
        for (const Group& group : cluster.groups) run_range(group, begin, end);
      }
    }
    if (streams_) schedule_.engine->finish_streams();
  }

 private:
  // Does the bytes before the first output's first whole cache line, and returns their number. Packets from
  // one allocator tend to be misaligned alike.
  std::size_t start_long_packets() {
    const std::size_t touched = bytes_ * (schedule_.used_inputs.size() + schedule_.outputs);
    const CacheSizes& sizes = cache_sizes();
    far_ = touched > sizes.near_bytes;
    prefetches_ = schedule_.engine->prefetches_freely || touched >= sizes.prefetched_bytes;
    if (touched < sizes.streamed_bytes) input_look_ahead_ = cache_look_ahead;
    const std::size_t head = bytes_to_cache_line(outputs_[0]);
    if (head % schedule_.word_bytes != 0) return 0;
    if (head != 0) {
      for (const Group& group : schedule_.groups) run_range(group, 0, head);
    }
    streams_ = write_ == Write::assign &&
               touched >= (bytes_ >= sizes.near_bytes ? sizes.streamed_long_bytes : sizes.streamed_bytes) &&
               std::all_of(outputs_, outputs_ + schedule_.outputs,
                           [&](const std::uint8_t* output) { return bytes_to_cache_line(output) == head; });
    return head;
  }

  void run_range(const Group& group, std::size_t begin, std::size_t end) {
    const Tile& first = schedule_.tiles[group.first_tile];
    if (group.plain_sum && first.columns.size() == 1 && write_ == Write::assign && !streams_) {
      std::memcpy(outputs_[first.rows[0]] + begin, inputs_[first.columns[0]] + begin, end - begin);
      return;
    }
    const std::size_t step = group.step;
    // Streaming pays only if each output is written once, and several cache lines at a time.
    const bool streams = streams_ && !group.uses_panel && !tiles(group).back().continues &&
                         first.columns.size() <= schedule_.engine->far_inputs &&
                         first.kernel.step > cache_line;
    const std::size_t steps_end = end - ((end - begin) & (step - 1));
    while (begin < steps_end) {
      const std::size_t slice_end = begin + std::min(group.slice, steps_end - begin);
      run_steps(group, begin, slice_end, streams ? Write::stream : write_);
      begin = slice_end;
    }
    if (begin == end) return;
    if (write_ == Write::assign && bytes_ >= step && end - begin > first.brief.step) {
      // Assigning some bytes twice does no harm, and is quicker than staging.
      begin = std::min(begin, bytes_ - step);
      run_steps(group, begin, begin + step, write_);
    } else {
      run_briefly(group, begin, end);
    }
  }

  std::span<const Tile> tiles(const Group& group) const {
    return {schedule_.tiles.data() + group.first_tile, group.tile_count};
  }

  void run_steps(const Group& group, std::size_t begin, std::size_t end, Write write) {
    for (const Tile& tile : tiles(group)) {
      point_at(tile);
      Pass pass = make_pass(group, tile, begin, end, tile.continues ? Write::add : write);
      if (far_) {
        run_far(group, tile, pass);
      } else {
        tile.kernel.run(pass);
      }
    }
  }

  void run_far(const Group& group, const Tile& tile, Pass& pass) const {
    if (group.uses_panel) {
      pass.upcoming = pass.inputs + tile.first_prefetched;
      pass.upcoming_count = tile.last_prefetched - tile.first_prefetched;
      pass.look_ahead = group.slice;
      return tile.kernel.run(pass);
    }
    std::size_t left = pass.input_count;
    do {
      pass.input_count = next_part(left, schedule_.engine->far_inputs);
      if (pass.input_count > max_foreseen_inputs) {
        pass.upcoming = pass.inputs;
        pass.upcoming_count = prefetches_ ? pass.input_count : 0;
        pass.look_ahead = input_look_ahead_;
      } else {
        pass.upcoming = pass.outputs;
        pass.upcoming_count = pass.write == Write::stream ? 0 : tile.rows.size();
        pass.look_ahead = memory_look_ahead;
      }
      tile.kernel.run(pass);
      left -= pass.input_count;
      pass.inputs += pass.input_count;
      if (!group.plain_sum)
        pass.tables += pass.input_count * tile.rows.size() * schedule_.engine->table_bytes;
      pass.write = Write::add;
    } while (left != 0);
  }

  void point_at(const Tile& tile) {
    if (tile.new_columns) {
      for (std::size_t i = 0; i < tile.columns.size(); ++i) tile_inputs_[i] = inputs_[tile.columns[i]];
    }
    for (std::size_t i = 0; i < tile.rows.size(); ++i) tile_outputs_[i] = outputs_[tile.rows[i]];
  }

  // Does less than a step of the group.
  void run_briefly(const Group& group, std::size_t begin, std::size_t end) {
    const std::size_t step = schedule_.tiles[group.first_tile].brief.step;
    const auto run_in_place = [&](std::size_t from, std::size_t to) {
      for (const Tile& tile : tiles(group)) {
        point_at(tile);
        tile.brief.run(make_pass(group, tile, from, to, tile.continues ? Write::add : write_));
      }
    };
    const std::size_t rest = (end - begin) & (step - 1);
    if (end - rest != begin) run_in_place(begin, end - rest);
    if (rest == 0) return;
    if (write_ == Write::assign && end >= step) {
      run_in_place(end - step, end);
    } else {
      run_staged(group, step, end - rest, rest);
    }
  }

  // Does less than a brief step, on padded copies. Brief kernels have no other use for the panel.
  void run_staged(const Group& group, std::size_t step, std::size_t begin, std::size_t size) {
    static_assert((max_tile_columns + max_tile_rows) * max_brief_step <= panel_bytes);
    std::uint8_t* const staged_outputs = panel_ + max_tile_columns * step;
    for (const Tile& tile : tiles(group)) {
      if (tile.new_columns) {
        std::memset(panel_, 0, tile.columns.size() * step);
        for (std::size_t i = 0; i < tile.columns.size(); ++i) {
          tile_inputs_[i] = panel_ + i * step;
          std::memcpy(panel_ + i * step, inputs_[tile.columns[i]] + begin, size);
        }
      }
      for (std::size_t i = 0; i < tile.rows.size(); ++i) tile_outputs_[i] = staged_outputs + i * step;
      tile.brief.run(make_pass(group, tile, 0, step, Write::assign));
      for (std::size_t i = 0; i < tile.rows.size(); ++i) {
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

  Pass make_pass(const Group& group, const Tile& tile, std::size_t begin, std::size_t end, Write write) {
    const std::uint8_t* tables = new_tables_;
    if (schedule_.tables != nullptr) {
      tables = schedule_.tables + tile.first_coefficient * schedule_.engine->table_bytes;
    } else if (!group.plain_sum) {
      schedule_.engine->make_tables(schedule_.coefficients.data() + tile.first_coefficient,
                                    tile.rows.size() * tile.columns.size(), new_tables_);
    }
    return {tile_inputs_, tile.columns.size(), tile_outputs_, tables, panel_, begin, end, write};
  }

  const Schedule& schedule_;
  const std::uint8_t* const* inputs_;
  std::uint8_t* const* outputs_;
  std::size_t bytes_;
  Write write_;
  bool far_ = false;
  bool prefetches_ = false;
  bool streams_ = false;
  std::size_t input_look_ahead_ = memory_look_ahead;
  std::uint8_t* tile_outputs_[max_tile_rows];
  const std::uint8_t* tile_inputs_[max_tile_columns];
  alignas(cache_line) std::uint8_t panel_[panel_bytes];
  alignas(cache_line) std::uint8_t new_tables_[tile_table_bytes];
};

// GCC would clear an aggregate with so many zeros by a string instruction, which takes longer than a short
// pass.
Pass whole_pass(Inputs inputs, std::uint8_t* const* outputs, const std::uint8_t* tables, std::size_t bytes,
                Write write) {
  Pass pass;
  pass.inputs = inputs.data();
  pass.input_count = inputs.size();
  pass.outputs = outputs;
  pass.tables = tables;
  pass.panel = nullptr;
  pass.begin = 0;
  pass.end = bytes;
  pass.write = write;
  return pass;
}

void run_between(const Kernel& kernel, Pass& pass, std::size_t begin, std::size_t end) {
  pass.begin = begin;
  pass.end = end;
  if (begin != end) kernel.run(pass);
}

// In pieces of a fixed size, which need no call.
void copy_step(const std::uint8_t* from, std::uint8_t* to, std::size_t step) {
  constexpr std::size_t least_step = 16;
  for (std::size_t at = 0; at < step; at += least_step) std::memcpy(to + at, from + at, least_step);
}

// Odd bytes take a last step that overlaps the one before. What that one added there is first taken back.
[[gnu::noinline]] void add_with_odd_end(const Kernel& full, const Kernel& brief, Pass& pass,
                                        std::size_t rows) {
  const std::size_t bytes = pass.end;
  const std::size_t full_end = bytes & ~(full.step - 1);
  const std::size_t brief_end = bytes & ~(brief.step - 1);
  const std::size_t last = bytes - brief.step;
  std::uint8_t before[max_tile_rows][max_brief_step];
  for (std::size_t row = 0; row < rows; ++row) copy_step(pass.outputs[row] + last, before[row], brief.step);
  run_between(full, pass, 0, full_end);
  run_between(brief, pass, full_end, brief_end);
  if (brief_end == bytes) return;
  for (std::size_t row = 0; row < rows; ++row) copy_step(before[row], pass.outputs[row] + last, brief.step);
  run_between(brief, pass, last, bytes);
}

// A short cut for small matrices and short packets, where setting up a Runner would show. The pass covers the
// whole packets, which are at least a brief step.
[[gnu::always_inline]] inline void run_one_tile(const Kernel& full, const Kernel& brief, Pass& pass,
                                                std::size_t rows) {
  const std::size_t bytes = pass.end;
  const Kernel& kernel = bytes >= full.step ? full : brief;
  const std::size_t rest = bytes & (kernel.step - 1);
  if (rest == 0) return kernel.run(pass);
  if (pass.write == Write::add) return add_with_odd_end(full, brief, pass, rows);
  run_between(kernel, pass, 0, bytes - rest);
  const Kernel& last = rest <= brief.step ? brief : kernel;
  run_between(last, pass, bytes - last.step, bytes);
}

// Apart from run(), so that the short cut does not pay for the scratch.
[[gnu::noinline]] void run_tiles(const Schedule& schedule, Inputs inputs, Outputs outputs, std::size_t bytes,
                                 Write write, bool from_afar) {
  Runner(schedule, inputs, outputs, bytes, write).run(from_afar);
}

}  // namespace

void run_checked(const Schedule& schedule, const Call& call) {
  // Short packets are worth prefetching only where that costs nothing.
  const bool from_afar = call.from_afar && schedule.engine->prefetches_freely;
  if (schedule.one_tile && call.bytes < long_packet_bytes && call.bytes >= schedule.tiles[0].brief.step &&
      !from_afar) {
    Pass pass =
        whole_pass({call.inputs, schedule.inputs}, call.outputs, schedule.tables, call.bytes, call.write);
    return run_one_tile(schedule.tiles[0].kernel, schedule.tiles[0].brief, pass, schedule.outputs);
  }
  run_tiles(schedule, {call.inputs, schedule.inputs}, {call.outputs, schedule.outputs}, call.bytes,
            call.write, from_afar);
}

void write_bytes(const Engine& engine, const std::uint8_t* from, std::uint8_t* to, std::size_t bytes,
                 Write write) {
  if (write != Write::add) return void(std::memcpy(to, from, bytes));
  const std::size_t whole = bytes & ~(engine.brief_sum.step - 1);
  if (whole != 0) engine.brief_sum.run(whole_pass({&from, 1}, &to, nullptr, whole, Write::add));
  std::transform(from + whole, from + bytes, to + whole, to + whole, std::bit_xor<>());
}

void multiply_once(const Engine& engine, const Element* coefficients, Inputs inputs, Outputs outputs,
                   std::size_t bytes) {
  alignas(cache_line) std::uint8_t tables[once_table_bytes];
  engine.make_tables(coefficients, inputs.size() * outputs.size(), tables);
  Pass pass = whole_pass(inputs, outputs.data(), tables, bytes, Write::assign);
  run_one_tile(engine.direct[outputs.size() - 1], engine.brief[outputs.size() - 1], pass, outputs.size());
}

void run(const Schedule& schedule, Inputs inputs, Outputs outputs, std::size_t bytes, Write write) {
  if (schedule.check(inputs, outputs, bytes))
    run_checked(schedule, {inputs.data(), outputs.data(), bytes, write});
}

}  // namespace regrow::kernel
