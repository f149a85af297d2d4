#pragma once

#include <regrow/field.hpp>
#include <span>

#include "base/fail.hpp"

namespace regrow {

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
