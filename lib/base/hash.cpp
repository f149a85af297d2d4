#include "base/hash.hpp"

#include <xxhash.h>
#ifdef REGROW_XXHASH_DISPATCH
#include <xxh_x86dispatch.h>
#endif

#include <memory>
#include <new>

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

std::uint64_t hash64_of_parts(std::span<const ByteView> parts) {
  prepare_dispatch();
  const auto release = [](XXH3_state_t* state) { XXH3_freeState(state); };
  const std::unique_ptr<XXH3_state_t, decltype(release)> state(XXH3_createState(), release);
  if (!state) throw std::bad_alloc();
  XXH3_64bits_reset(state.get());
  for (const ByteView part : parts) XXH3_64bits_update(state.get(), part.data(), part.size());
  return XXH3_64bits_digest(state.get());
}

Hash128 hash128(ByteView bytes, std::uint64_t seed) {
  prepare_dispatch();
  const XXH128_hash_t hash = XXH3_128bits_withSeed(bytes.data(), bytes.size(), seed);
  return {hash.low64, hash.high64};
}

}  // namespace regrow
