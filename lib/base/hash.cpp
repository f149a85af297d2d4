#include "base/hash.hpp"

#include <xxhash.h>
#ifdef REGROW_XXHASH_DISPATCH
#include <xxh_x86dispatch.h>
#endif

namespace regrow {
namespace {

// xxHash picks its kernels on first use, with no lock.
void prepare_dispatch() {
  [[maybe_unused]] static const auto first_use = [] {
    const std::uint8_t long_input[1024] = {};
    return XXH3_64bits(long_input, sizeof long_input);
  }();
}

}  // namespace

std::uint64_t hash64(ByteView bytes, std::uint64_t seed) {
  prepare_dispatch();
  return XXH3_64bits_withSeed(bytes.data(), bytes.size(), seed);
}

Hash128 hash128(ByteView bytes, std::uint64_t seed) {
  prepare_dispatch();
  const XXH128_hash_t hash = XXH3_128bits_withSeed(bytes.data(), bytes.size(), seed);
  return {hash.low64, hash.high64};
}

}  // namespace regrow
