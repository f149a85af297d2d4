// xxHash, compiled in from its header. The build compiles this file once for each instruction set, and names
// the result with REGROW_HASH_KERNEL. All of xxHash stays private to the file, so it cannot clash with
// another copy in the process.

#include "base/hash_kernel.hpp"

#define XXH_INLINE_ALL
#include <xxhash.h>

static_assert(XXH_VERSION_NUMBER >= 800, "regrow needs xxHash 0.8 or later; earlier ones give other hashes");

namespace regrow {
namespace {

std::uint64_t whole64(const std::uint8_t* bytes, std::size_t size, std::uint64_t seed) {
  return XXH3_64bits_withSeed(bytes, size, seed);
}

// Flattened, so that the linker is offered no copy of std::span's members in this instruction set.
[[gnu::flatten]] std::uint64_t parts64(const ByteView* parts, std::size_t count) {
  XXH3_state_t state;
  XXH3_INITSTATE(&state);
  XXH3_64bits_reset(&state);
  for (std::size_t i = 0; i < count; ++i) XXH3_64bits_update(&state, parts[i].data(), parts[i].size());
  return XXH3_64bits_digest(&state);
}

Hash128 whole128(const std::uint8_t* bytes, std::size_t size, std::uint64_t seed) {
  const XXH128_hash_t hash = XXH3_128bits_withSeed(bytes, size, seed);
  return {hash.low64, hash.high64};
}

}  // namespace

constinit const HashKernel REGROW_HASH_KERNEL = {whole64, parts64, whole128};

}  // namespace regrow
