#pragma once

#include <regrow/types.hpp>

namespace regrow {

struct Hash128 {
  std::uint64_t low = 0;
  std::uint64_t high = 0;

  Hash128& operator^=(const Hash128& other) {
    low ^= other.low;
    high ^= other.high;
    return *this;
  }
  bool operator==(const Hash128&) const = default;
};

/// XXH3.
std::uint64_t hash64(ByteView bytes, std::uint64_t seed = 0);
/// Equals hash64() of the parts laid end to end.
std::uint64_t hash64_of_parts(std::span<const ByteView> parts);
Hash128 hash128(ByteView bytes, std::uint64_t seed);

}  // namespace regrow
