#pragma once

#include <optional>
#include <regrow/error.hpp>
#include <string_view>

namespace regrow {

/// Throws ErrorKind::io with the current errno: "cannot `action` `path`", and the cause.
[[noreturn]] void fail_system(std::string_view action, const std::string& path);

/// Whether the error is about one file or one disk, so that the others can stand in for it. One of the
/// process, such as a lack of descriptors or memory, says nothing about what is stored, and must end the
/// call.
bool is_fault_of_medium(const Error& error);

/// Runs `work`, and returns a fault of the medium instead of throwing it.
///
/// In `T x = a; try { x = f(); } catch (...) {}`, GCC before 12.4 drops the first store although f() may
/// throw. Most callers have that shape, so this function is hidden from their optimiser.
template <class Work>
#if __has_cpp_attribute(gnu::noipa)
[[gnu::noipa]]
#endif
std::optional<Error>
medium_fault_of(const Work& work) {
  try {
    work();
    return {};
  } catch (const Error& error) {
    if (!is_fault_of_medium(error)) throw;
    return error;
  }
}

/// Runs `work` on every item, so that one bad disk holds up no other, and returns the first fault.
template <class Items, class Work>
std::optional<Error> first_fault_among(Items&& items, const Work& work) {
  std::optional<Error> first;
  for (const auto& item : items) {
    const std::optional<Error> fault = medium_fault_of([&] { work(item); });
    if (!first) first = fault;
  }
  return first;
}

}  // namespace regrow
