#include "kernel/stages.hpp"

#include <algorithm>
#include <bit>
#include <cstring>
#include <functional>

#include "base/buffer.hpp"
#include "base/fail.hpp"
#include "kernel/dispatch.hpp"
#include "kernel/linear_map.hpp"
#include "kernel/sizes.hpp"

namespace regrow {

// A call's scratch holds, in order: a pointer to each packet's slice, the pointers of one stage, the scratch
// of that stage, and the slices of the scratch packets. Stages may read outputs, so to add into the caller's
// outputs it makes them in scratch packets first.
class Stages::Staged final : public kernel::LinearMap {
 public:
  explicit Staged(Stages& built)
      : shape_{built.field_.word_bytes(), built.inputs_, built.outputs_, {}},
        stages_(std::move(built.stages_)),
        packets_(std::move(built.packets_)),
        packet_count_(built.written_.size()) {
    for (std::size_t input = 0; input < shape_.inputs; ++input) {
      if (built.read_[input]) shape_.used_inputs.push_back(input);
    }
    for (std::size_t output = 0; output < shape_.outputs; ++output) {
      if (!built.written_[built.output(output)]) zeros_.push_back(built.output(output));
    }
    shape_.engine = stages_.empty() ? &kernel::engine_for(kernel::chosen_backend(), built.field_)
                                    : TransformInternals::impl(stages_[0].transform).signature->engine;
    signature = &shape_;
    choose_slices();
    lay_out_scratch();
  }

  void run(const kernel::Call& call) const override {
    auto** const slices = reinterpret_cast<std::uint8_t**>(call.scratch);
    const bool adds = call.write == kernel::Write::add;
    const std::size_t first_own = shape_.inputs + (adds ? 0 : shape_.outputs);
    const std::size_t slice = adds ? slice_to_add_ : slice_to_assign_;
    const bool from_afar = call.from_afar || std::min(slice, call.bytes) > near_slice_;
    std::fill_n(slices, shape_.inputs, nullptr);
    for (std::size_t packet = first_own; packet < packet_count_; ++packet) {
      slices[packet] = call.scratch + own_packets_at_ + (packet - first_own) * stride(slice);
    }

    std::uint8_t** const outputs = slices + shape_.inputs;
    for (std::size_t begin = 0; begin < call.bytes; begin += slice) {
      const std::size_t bytes = std::min(slice, call.bytes - begin);
      // No stage writes an input.
      for (const std::size_t i : shape_.used_inputs)
        slices[i] = const_cast<std::uint8_t*>(call.inputs[i]) + begin;
      for (std::size_t i = 0; i < shape_.outputs && !adds; ++i) outputs[i] = call.outputs[i] + begin;
      run_slice(slices, bytes, call.scratch + stage_scratch_at_, from_afar);
      for (std::size_t i = 0; i < shape_.outputs && adds; ++i) {
        std::uint8_t* to = call.outputs[i] + begin;
        std::transform(to, to + bytes, outputs[i], to, std::bit_xor<>());
      }
    }
  }

 private:
  // The extra line keeps the scratch packets from all falling in the same sets of the cache.
  static std::size_t stride(std::size_t slice) { return slice + kernel::cache_line; }

  void choose_slices() {
    const std::size_t near = kernel::cache_sizes().near_bytes;
    const std::size_t own_packets = packet_count_ - shape_.inputs - shape_.outputs;
    near_slice_ = near / std::max<std::size_t>(packet_count_, 1);
    slice_to_add_ = slice_to_assign_ = std::max(std::bit_floor(near_slice_), kernel::min_block);
    if (own_packets == 0 && packets_.size() == shape_.used_inputs.size() + shape_.outputs - zeros_.size()) {
      // No packet is used twice, so slices would keep nothing in the cache.
      slice_to_assign_ = PTRDIFF_MAX;
    } else if (slice_to_assign_ == kernel::min_block) {
      const std::size_t for_scratch = std::bit_floor(near / std::max<std::size_t>(own_packets, 1));
      slice_to_assign_ = std::clamp(for_scratch, kernel::min_block, kernel::long_stage_slice);
    }
  }

  void lay_out_scratch() {
    std::size_t stage_packets = 0;
    std::size_t stage_scratch = 0;
    for (const Stage& stage : stages_) {
      const kernel::LinearMap& map = TransformInternals::impl(stage.transform);
      stage_packets = std::max(stage_packets, map.signature->inputs + map.signature->outputs);
      stage_scratch = std::max(stage_scratch, stage.adds ? map.scratch_to_add : map.scratch_to_assign);
    }
    stage_scratch_at_ = round_up((packet_count_ + stage_packets) * sizeof(std::uint8_t*), kernel::cache_line);
    own_packets_at_ = stage_scratch_at_ + round_up(stage_scratch, kernel::cache_line);
    const std::size_t written = packet_count_ - shape_.inputs;
    scratch_to_assign = own_packets_at_ + (written - shape_.outputs) * stride(slice_to_assign_);
    scratch_to_add = std::max(scratch_to_assign, own_packets_at_ + written * stride(slice_to_add_));
  }

  void run_slice(std::uint8_t** slices, std::size_t bytes, std::uint8_t* stage_scratch,
                 bool from_afar) const {
    for (const Packet packet : zeros_) std::memset(slices[packet], 0, bytes);
    std::uint8_t** const pointers = slices + packet_count_;
    for (const Stage& stage : stages_) {
      const kernel::LinearMap& map = TransformInternals::impl(stage.transform);
      const std::size_t inputs = map.signature->inputs;
      const std::size_t count = inputs + map.signature->outputs;
      const Packet* packets = &packets_[stage.first_packet];
      for (std::size_t i = 0; i < count; ++i) pointers[i] = slices[packets[i]];
      map.run({pointers, pointers + inputs, bytes, stage.adds ? kernel::Write::add : kernel::Write::assign,
               stage_scratch, from_afar});
    }
  }

  kernel::Signature shape_;
  std::vector<Stage> stages_;
  std::vector<Packet> packets_;
  std::vector<Packet> zeros_;
  std::size_t packet_count_;
  std::size_t near_slice_ = 0;  // Up to this length, all packets fit in the core's own caches.
  std::size_t slice_to_assign_ = 0;
  std::size_t slice_to_add_ = 0;
  std::size_t stage_scratch_at_ = 0;
  std::size_t own_packets_at_ = 0;
};

Stages::Stages(Field field, std::size_t inputs, std::size_t outputs)
    : field_(field),
      inputs_(inputs),
      outputs_(outputs),
      read_(inputs + outputs),
      written_(inputs + outputs) {}

Stages::Packet Stages::scratch() {
  read_.push_back(false);
  written_.push_back(false);
  return static_cast<Packet>(written_.size() - 1);
}

void Stages::assign(const Transform& transform, Packets from, Packets to) {
  append(transform, from, to, false);
}

void Stages::add(const Transform& transform, Packets from, Packets to) { append(transform, from, to, true); }

void Stages::append(const Transform& transform, Packets from, Packets to, bool adds) {
  const auto require = [&](bool holds, std::string_view fault) {
    if (!holds) refuse("stage ", stages_.size(), " ", fault);
  };
  const kernel::Signature& shape = *TransformInternals::impl(transform).signature;
  require(
      shape.inputs == from.size() && shape.outputs == to.size() && shape.word_bytes == field_.word_bytes(),
      "does not fit its transform");
  if (to.empty()) return;
  for (const Packet packet : from) require(packet < written_.size(), "names an unknown packet");
  for (const std::size_t used : shape.used_inputs) {
    require(from[used] < inputs_ || written_[from[used]], "reads a packet that nothing has written");
    read_[from[used]] = true;
  }
  for (const Packet packet : to) {
    require(packet >= inputs_ && packet < written_.size(), "writes an input or an unknown packet");
    require(!adds || written_[packet], "adds to a packet that nothing has written");
    written_[packet] = false;
  }
  for (const std::size_t used : shape.used_inputs) {
    require(from[used] < inputs_ || written_[from[used]], "writes a packet that it reads");
  }
  for (const Packet packet : to) written_[packet] = true;

  stages_.push_back({transform, packets_.size(), adds});
  packets_.insert(packets_.end(), from.begin(), from.end());
  packets_.insert(packets_.end(), to.begin(), to.end());
}

Transform Stages::finish() { return TransformInternals::make(std::make_shared<const Staged>(*this)); }

}  // namespace regrow
