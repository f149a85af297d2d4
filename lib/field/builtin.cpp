// The field's arithmetic in plain C++, for builds without gf-complete.

#include <cstring>

#include "field/arithmetic.hpp"
#include "field/bitwise.hpp"

namespace regrow::arithmetic {
namespace {

/// Multiplying is linear, so a word's product is the sum of the products of its four-bit digits.
template <class Word>
void add_products(Element factor, const std::uint8_t* from, std::uint8_t* to, std::size_t bytes) {
  constexpr unsigned width = 8 * sizeof(Word);
  Word products[width / 4][16];
  std::uint64_t product_of_bit = factor;
  for (auto& of_digit : products) {
    of_digit[0] = 0;
    for (unsigned bit = 1; bit < 16; bit *= 2, product_of_bit = bitwise::times_x(width, product_of_bit)) {
      for (unsigned low = 0; low < bit; ++low)
        of_digit[bit + low] = static_cast<Word>(of_digit[low] ^ product_of_bit);
    }
  }
  for (std::size_t offset = 0; offset < bytes; offset += sizeof(Word)) {
    Word word;
    Word sum;
    std::memcpy(&word, from + offset, sizeof word);
    std::memcpy(&sum, to + offset, sizeof sum);
    for (unsigned digit = 0; digit < width / 4; ++digit) sum ^= products[digit][word >> 4 * digit & 15];
    std::memcpy(to + offset, &sum, sizeof sum);
  }
}

}  // namespace

Element multiply(unsigned width, Element a, Element b) { return bitwise::multiply(width, a, b); }

Element inverse(unsigned width, Element a) { return bitwise::inverse(width, a); }

RegionProducts::RegionProducts(unsigned width) { state_[0] = static_cast<std::byte>(width); }

void RegionProducts::add(Element factor, const std::uint8_t* from, std::uint8_t* to, std::size_t bytes) {
  const auto width = std::to_integer<unsigned>(state_[0]);
  if (width == 8) return add_products<std::uint8_t>(factor, from, to, bytes);
  if (width == 16) return add_products<std::uint16_t>(factor, from, to, bytes);
  add_products<std::uint32_t>(factor, from, to, bytes);
}

}  // namespace regrow::arithmetic
