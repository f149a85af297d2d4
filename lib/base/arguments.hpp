#pragma once

#include <cstddef>
#include <string_view>

#include "base/fail.hpp"

namespace regrow {

inline void require_count(std::string_view what, std::size_t expected, std::size_t actual) {
  if (actual != expected) refuse("expected ", expected, " ", what, ", not ", actual);
}

inline void require_index(std::string_view what, std::size_t index, std::size_t count) {
  if (index >= count) refuse("there is no ", what, " ", index, "; the last is ", count - 1);
}

}  // namespace regrow
