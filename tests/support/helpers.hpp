#pragma once

#include <doctest/doctest.h>

#include <ostream>
#include <regrow/error.hpp>
#include <regrow/types.hpp>
#include <string>
#include <string_view>

#include "base/random.hpp"

namespace regrow::test {

inline Bytes random_bytes(std::size_t size, std::uint64_t seed) {
  Random random(seed);
  Bytes bytes(size);
  std::uint64_t bits = 0;
  for (std::size_t i = 0; i < size; ++i, bits >>= 8) {
    if (i % 8 == 0) bits = random.next();
    bytes[i] = static_cast<std::uint8_t>(bits);
  }
  return bytes;
}

/// Checks that `action` throws an Error of this kind whose message holds `words`.
template <class Action>
void check_error(ErrorKind kind, std::string_view words, const Action& action) {
  try {
    action();
  } catch (const Error& error) {
    const std::string message = error.what();
    INFO("message: ", message, "; wanted: ", std::string(words));
    CHECK(error.kind() == kind);
    CHECK(message.find(words) != std::string::npos);
    return;
  }
  FAIL_CHECK("no error was thrown; wanted: ", std::string(words));
}

}  // namespace regrow::test
