#pragma once

#include <cstddef>
#include <regrow/field.hpp>
#include <string_view>

#include "base/fail.hpp"

namespace regrow {

inline void require_count(std::string_view what, std::size_t expected, std::size_t actual) {
  if (actual != expected) refuse("expected ", expected, " ", what, ", not ", actual);
}

inline void require_index(std::string_view what, std::size_t index, std::size_t count) {
  if (index >= count) refuse("there is no ", what, " ", index, "; the last is ", count - 1);
}

inline void require_whole_words(Field field, std::size_t bytes) {
  if (bytes % field.word_bytes() != 0) {
    refuse("a packet of ", bytes, " bytes is not a whole number of ", field.word_bytes(), "-byte words");
  }
}

}  // namespace regrow
