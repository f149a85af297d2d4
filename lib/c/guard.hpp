#pragma once

#include <regrow/regrow.h>

#include <span>
#include <string_view>
#include <vector>

#include "base/fail.hpp"

// Each C function is a thin shell around the C++ call of the same name. It checks its pointers, converts its
// arguments, and runs under guard(), which turns any exception into a status and a text for the thread. An
// opaque C type is a struct that holds the C++ object.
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

/// Lends a list that an object keeps. Null stands for an empty list.
template <class Item>
const Item* lend_list(const std::vector<Item>* list, std::size_t* count) {
  if (count != nullptr) *count = list == nullptr ? 0 : list->size();
  return list == nullptr ? nullptr : list->data();
}

/// Runs the body of a C function that makes an object, which `make` returns.
template <class Object, class Make>
regrow_status create(Object** result, const Make& make) {
  return guard([&] {
    *require(result, "result") = nullptr;
    *result = new Object(Object{make()});
  });
}

/// For a function that has no status to return: what `ask` returns, or zero if it throws.
template <class Ask>
auto or_zero(const Ask& ask) noexcept {
  decltype(ask()) answer{};
  guard([&] { answer = ask(); });
  return answer;
}

/// The part of `reserved` that no later member has taken.
template <class Options>
const auto& unused_room(const Options& options) {
  if constexpr (requires { options.still_reserved; }) {
    return options.still_reserved;
  } else {
    return options.reserved;
  }
}

/// The caller's options, or all the defaults for null.
template <class Options>
Options options_of(const Options* given) {
  if (given == nullptr) return {};
  for (const std::uint64_t word : unused_room(*given)) {
    if (word != 0) refuse("`reserved` must be zero; start the options from {0}");
  }
  return *given;
}

}  // namespace regrow::c
