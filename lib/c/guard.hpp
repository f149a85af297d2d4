#pragma once

#include <regrow/regrow.h>

#include <span>
#include <string_view>

#include "base/fail.hpp"

namespace regrow::c {

/// The status for the exception being handled, whose text it keeps for regrow_last_error().
regrow_status record_exception() noexcept;

/// Keeps `text` for regrow_last_error(), with no allocation, and returns `status`.
regrow_status record(regrow_status status, const char* text) noexcept;

/// Runs the body of a C function.
template <class Body>
regrow_status guard(const Body& body) noexcept {
  try {
    body();
    return REGROW_OK;
  } catch (...) {
    return record_exception();
  }
}

/// Returns `pointer`, or refuses it by `name` if it is null.
template <class Item>
Item* require(Item* pointer, std::string_view name) {
  if (pointer == nullptr) refuse(name, " is null");
  return pointer;
}

/// The pointer may be null if there are no items.
template <class Item>
std::span<Item> span_of(Item* items, std::size_t count, std::string_view name) {
  return {count == 0 ? items : require(items, name), count};
}

/// The caller's options, or all the defaults for null.
template <class Options>
Options options_of(const Options* given) {
  if (given == nullptr) return {};
  for (const std::uint64_t word : given->reserved) {
    if (word != 0) refuse("`reserved` must be zero; start the options from {0}");
  }
  return *given;
}

}  // namespace regrow::c
