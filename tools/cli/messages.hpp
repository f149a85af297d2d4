#pragma once

#include <regrow/error.hpp>
#include <string>
#include <type_traits>

namespace regrow::cli {

/// Joins strings and integers.
template <class... Parts>
std::string concat(const Parts&... parts) {
  std::string text;
  const auto append = [&text]<class Part>(const Part& part) {
    if constexpr (std::is_integral_v<Part>) {
      text += std::to_string(part);
    } else {
      text += part;
    }
  };
  (append(parts), ...);
  return text;
}

/// Ends the command for bad arguments or input.
template <class... Parts>
[[noreturn]] void refuse(const Parts&... parts) {
  throw Error(ErrorKind::invalid, concat(parts...));
}

}  // namespace regrow::cli
