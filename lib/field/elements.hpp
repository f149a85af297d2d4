#pragma once

#include <regrow/field.hpp>
#include <span>

#include "base/fail.hpp"

namespace regrow {

/// `what` is the length's name, such as "the packet size".
inline void require_whole_words(std::string_view what, std::uint64_t bytes, std::size_t word_bytes) {
  if ((bytes & (word_bytes - 1)) == 0) return;
  refuse(what, " is ", bytes, " bytes; in GF(2^", 8 * word_bytes, ") it must be a multiple of ", word_bytes);
}

/// rows * columns. Refuses sizes far past any use, such as those from a negative number.
inline std::size_t element_count(std::size_t rows, std::size_t columns) {
  constexpr std::size_t max_side = 1 << 22;
  if (rows > max_side || columns > max_side ||
      std::uint64_t{rows} * columns > PTRDIFF_MAX / sizeof(Element)) {
    refuse("a matrix of ", rows, " by ", columns, " is too large; the limit on each side is ", max_side);
  }
  return rows * columns;
}

inline void require_element(Field field, Element value) {
  if (value > field.max()) {
    refuse(value, " is not an element of GF(2^", field.width(), "), whose largest is ", field.max());
  }
}

inline void require_elements(Field field, std::span<const Element> values) {
  Element all_bits = 0;
  for (const Element value : values) all_bits |= value;
  if (all_bits <= field.max()) return;
  for (const Element value : values) require_element(field, value);
}

}  // namespace regrow
