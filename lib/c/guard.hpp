#pragma once

#include <regrow/regrow.h>

#include <string_view>

#include "base/fail.hpp"

namespace regrow::c {

/// The status for the exception being handled, whose text it keeps for regrow_last_error().
regrow_status record_exception() noexcept;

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

}  // namespace regrow::c
