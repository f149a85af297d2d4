#include "kernel/transform_compare.hpp"

#include <algorithm>
#include <bit>
#include <cstring>

#include "base/buffer.hpp"
#include "kernel/linear_map.hpp"
#include "kernel/sizes.hpp"
#include "kernel/thread_scratch.hpp"

namespace regrow::kernel {
namespace {

// The hardware has to find its stride again in every slice, so packets from outside the caches get long ones.
constexpr std::size_t far_slice = 16 << 10;

std::size_t equal_bytes(const std::uint8_t* a, const std::uint8_t* b, std::size_t bytes) {
  if (std::memcmp(a, b, bytes) == 0) return bytes;
  std::size_t at = 0;
  while (bytes - at > cache_line && std::memcmp(a + at, b + at, cache_line) == 0) at += cache_line;
  return static_cast<std::size_t>(std::mismatch(a + at, a + bytes, b + at).first - a);
}

}  // namespace

std::size_t first_difference(const Transform& transform, Inputs inputs, Inputs expected, std::size_t begin,
                             std::size_t end) {
  if (expected.empty() || begin == end) return end;
  const LinearMap& map = TransformInternals::impl(transform);
  const std::size_t near = cache_sizes().near_bytes;
  const bool from_afar = end - begin > near / (inputs.size() + expected.size());
  const std::size_t longest = std::clamp(std::bit_floor(near / expected.size()), butterfly_slice, far_slice);
  const std::size_t slice = from_afar ? longest : std::min(longest, min_block);
  // Memory serves several packets side by side faster than one after another.
  const std::size_t piece = from_afar ? min_slice : slice;

  // The scratch holds the pointers to one slice, then the map's own scratch, then the outputs. The extra line
  // keeps those from all falling in the same sets of the cache.
  const std::size_t stride = slice + cache_line;
  const std::size_t map_at = round_up((inputs.size() + expected.size()) * sizeof(std::uint8_t*), cache_line);
  const std::size_t outputs_at = map_at + round_up(map.scratch_to_assign, cache_line);
  const ThreadScratch room(outputs_at + expected.size() * (longest + cache_line));
  std::uint8_t* const scratch = room.data();
  auto** const outputs = reinterpret_cast<std::uint8_t**>(scratch);
  auto** const sources = const_cast<const std::uint8_t**>(outputs + expected.size());
  for (std::size_t i = 0; i < expected.size(); ++i) outputs[i] = scratch + outputs_at + i * stride;

  for (; begin < end; begin += slice) {
    const std::size_t bytes = std::min(slice, end - begin);
    for (std::size_t i = 0; i < inputs.size(); ++i) sources[i] = inputs[i] + begin;
    map.run({sources, outputs, bytes, Write::assign, scratch + map_at, from_afar});
    for (std::size_t at = 0; at < bytes; at += piece) {
      const std::size_t compared = std::min(piece, bytes - at);
      std::size_t equal = compared;
      for (std::size_t i = 0; i < expected.size(); ++i) {
        equal = equal_bytes(outputs[i] + at, expected[i] + begin + at, equal);
      }
      if (equal < compared) return begin + at + equal - equal % map.signature->word_bytes;
    }
  }
  return end;
}

}  // namespace regrow::kernel
