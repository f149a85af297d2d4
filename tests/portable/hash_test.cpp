#include "base/hash_kernel.hpp"
#include "support/helpers.hpp"

namespace regrow::test {

TEST_CASE("every hash kernel gives the values of libxxhash 0.8.1") {
  const struct {
    std::size_t size;
    std::uint64_t seed;
    std::uint64_t short_hash;
    Hash128 long_hash;
  } cases[] = {
      {0, 0, 0x2d06800538d394c2, {0x6001c324468d497f, 0x99aa06d3014798d8}},
      {13, 7, 0x9a59f8cfe4096720, {0x9f94bb9138b9bb9f, 0xfdfc0fad728c8813}},
      {200, 7, 0xf1854b5f6e67b0b3, {0x57b6e968f0c80ff0, 0x35b8f65be4c1c109}},
      {241, 0, 0x6459ae2d93de88be, {0x6459ae2d93de88be, 0xde34f9a458ba6c76}},
      {1024, 7, 0xb21e25fa707c76cc, {0xb21e25fa707c76cc, 0xef4c4f2ecee8ff01}},
      {5000, 0, 0x78f90c8431cba9a2, {0x78f90c8431cba9a2, 0x9a831c22f0731c81}},
      {5000, 7, 0x3edb7ddd7fae2209, {0x3edb7ddd7fae2209, 0xe6f862236a946989}},
  };
  Bytes bytes(5000);
  for (std::size_t i = 0; i < bytes.size(); ++i) bytes[i] = static_cast<std::uint8_t>(i * i / 7);
  for (const HashKernel* kernel : hash_kernels()) {
    if (kernel == nullptr) break;
    for (const auto& known : cases) {
      CAPTURE(known.size);
      CHECK(kernel->hash64(bytes.data(), known.size, known.seed) == known.short_hash);
      CHECK((kernel->hash128(bytes.data(), known.size, known.seed) == known.long_hash));
    }
  }
}

TEST_CASE("a hash does not depend on the kernel on alignment or on how the bytes are cut") {
  const Bytes bytes = random_bytes(3000, 1);
  Random random(2);
  for (std::size_t size = 0; size < 2900; size += 1 + size / 50) {
    const ByteView whole = ByteView(bytes).subspan(random.below(std::size_t{64}), size);
    const std::size_t cut = random.below(size + 1);
    const ByteView parts[] = {whole.first(cut), {}, whole.subspan(cut)};
    for (const HashKernel* kernel : hash_kernels()) {
      if (kernel == nullptr) break;
      REQUIRE(kernel->hash64(whole.data(), size, size) == hash64(whole, size));
      REQUIRE(kernel->hash64_of_parts(parts, 3) == hash64(whole));
      REQUIRE((kernel->hash128(whole.data(), size, size) == hash128(whole, size)));
    }
  }
}

}  // namespace regrow::test
