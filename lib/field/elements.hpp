#pragma once

#include <regrow/field.hpp>
#include <span>

#include "base/fail.hpp"

namespace regrow {

/// rows * columns. Refuses sizes that no memory holds, such as those from a negative number.
inline std::size_t element_count(std::size_t rows, std::size_t columns) {
  constexpr std::size_t max_side = 0x7fffffff;
  constexpr std::size_t max_count = PTRDIFF_MAX / 1024;
  if (rows > max_side || columns > max_side || std::uint64_t{rows} * columns > max_count) {
    refuse("a matrix of ", rows, " by ", columns, " is too large");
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
