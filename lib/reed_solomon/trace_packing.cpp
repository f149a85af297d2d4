#include "reed_solomon/trace_packing.hpp"

#include <numeric>

#include "base/buffer.hpp"
#include "kernel/linear_map.hpp"

namespace regrow {
namespace {

std::uint8_t image_of(const kernel::ByteMap& map, std::uint64_t bits) {
  std::uint8_t image = 0;
  for (unsigned bit = 0; bit < 8; ++bit) image ^= static_cast<std::uint8_t>((bits >> bit & 1) * map[bit]);
  return image;
}

}  // namespace

TracePacking::TracePacking(unsigned bits)
    : bits_(bits), buffer_runs_(8 / std::gcd(bits, 8U)), message_runs_(buffer_runs_ * bits / 8) {}

Transform TracePacking::sender(const kernel::ByteMap& map, const kernel::Backend& backend) const {
  std::vector<kernel::ByteMap> maps(std::size_t{message_runs_} * buffer_runs_);
  for (unsigned run = 0; run < buffer_runs_; ++run) {
    for (unsigned bit = 0; bit < 8; ++bit) {
      const std::uint64_t placed = std::uint64_t{map[bit]} << (run * bits_);
      for (unsigned to = 0; to < message_runs_; ++to) {
        maps[to * buffer_runs_ + run][bit] = static_cast<std::uint8_t>(placed >> (8 * to));
      }
    }
  }
  return kernel::byte_map_transform(message_runs_, buffer_runs_, maps, backend);
}

void TracePacking::send(const Transform& sender, const kernel::ByteMap& map, ByteView buffer,
                        std::uint8_t* message) const {
  const std::size_t run_bytes = buffer.size() / buffer_runs_;
  const std::uint8_t* inputs[8];
  std::uint8_t* outputs[8];
  for (unsigned run = 0; run < buffer_runs_; ++run) inputs[run] = buffer.data() + run * run_bytes;
  for (unsigned run = 0; run < message_runs_; ++run) outputs[run] = message + run * run_bytes;
  sender.apply({inputs, buffer_runs_}, {outputs, message_runs_}, run_bytes);

  const ByteView rest = buffer.subspan(buffer_runs_ * run_bytes);
  std::uint64_t symbols = 0;
  for (std::size_t i = 0; i < rest.size(); ++i)
    symbols |= std::uint64_t{image_of(map, rest[i])} << (i * bits_);
  for (std::size_t i = 0; i < divide_up(rest.size() * bits_, 8); ++i) {
    message[message_runs_ * run_bytes + i] = static_cast<std::uint8_t>(symbols >> (8 * i));
  }
}

Transform TracePacking::rebuilder(std::span<const kernel::ByteMap> maps,
                                  const kernel::Backend& backend) const {
  const std::size_t columns = maps.size() * message_runs_;
  std::vector<kernel::ByteMap> placed(buffer_runs_ * columns);
  for (std::size_t helper = 0; helper < maps.size(); ++helper) {
    for (unsigned bit = 0; bit < buffer_runs_ * bits_; ++bit) {
      placed[bit / bits_ * columns + helper * message_runs_ + bit / 8][bit % 8] = maps[helper][bit % bits_];
    }
  }
  return kernel::byte_map_transform(buffer_runs_, columns, placed, backend);
}

void TracePacking::rebuild(const Transform& rebuilder, std::span<const kernel::ByteMap> maps,
                           std::span<const ByteView> messages, std::span<std::uint8_t> buffer) const {
  const std::size_t run_bytes = buffer.size() / buffer_runs_;
  const std::uint8_t* inputs[max_helpers * 7];
  std::uint8_t* outputs[8];
  std::size_t input_count = 0;
  for (const ByteView message : messages) {
    for (unsigned run = 0; run < message_runs_; ++run)
      inputs[input_count++] = message.data() + run * run_bytes;
  }
  for (unsigned run = 0; run < buffer_runs_; ++run) outputs[run] = buffer.data() + run * run_bytes;
  rebuilder.apply({inputs, input_count}, {outputs, buffer_runs_}, run_bytes);

  const std::span<std::uint8_t> rest = buffer.subspan(buffer_runs_ * run_bytes);
  if (rest.empty()) return;
  for (std::uint8_t& byte : rest) byte = 0;
  for (std::size_t helper = 0; helper < messages.size(); ++helper) {
    const ByteView packed = messages[helper].subspan(message_runs_ * run_bytes);
    std::uint64_t symbols = 0;
    for (std::size_t i = 0; i < packed.size(); ++i) symbols |= std::uint64_t{packed[i]} << (8 * i);
    // A map makes nothing of the bits above its symbol.
    for (std::size_t i = 0; i < rest.size(); ++i) rest[i] ^= image_of(maps[helper], symbols >> (i * bits_));
  }
}

}  // namespace regrow
