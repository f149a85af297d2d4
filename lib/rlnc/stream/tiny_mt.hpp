#pragma once

#include <cstdint>

namespace regrow::rlnc {

/// TinyMT32 with the constants of RFC 8682, from which both sides of a stream draw its coefficients.
class TinyMt {
 public:
  explicit TinyMt(std::uint32_t seed) : words_{seed, a, b, c} {
    for (std::uint32_t i = 1; i < 8; ++i) {
      const std::uint32_t before = words_[(i - 1) % 4];
      words_[i % 4] ^= i + 1812433253 * (before ^ before >> 30);
    }
    for (unsigned i = 0; i < 8; ++i) step();
  }

  std::uint32_t draw() {
    step();
    const std::uint32_t sum = words_[0] + (words_[2] >> 8);
    return words_[3] ^ sum ^ if_odd(sum, c);
  }

 private:
  static constexpr std::uint32_t a = 0x8f7011ee;
  static constexpr std::uint32_t b = 0xfc78ff1f;
  static constexpr std::uint32_t c = 0x3793fdff;

  /// A mask, as no branch on a random bit can be predicted.
  static std::uint32_t if_odd(std::uint32_t number, std::uint32_t value) { return -(number & 1) & value; }

  void step() {
    std::uint32_t x = (words_[0] & 0x7fffffff) ^ words_[1] ^ words_[2];
    x ^= x << 1;
    const std::uint32_t y = words_[3] ^ words_[3] >> 1 ^ x;
    words_[0] = words_[1];
    words_[1] = words_[2] ^ if_odd(y, a);
    words_[2] = x ^ y << 10 ^ if_odd(y, b);
    words_[3] = y;
  }

  std::uint32_t words_[4];
};

}  // namespace regrow::rlnc
