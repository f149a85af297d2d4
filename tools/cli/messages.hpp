#pragma once

#include <regrow/error.hpp>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>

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

/// The library's messages speak of "the option `overwrite`" and the like. This names the tool's flags
/// instead.
inline std::string with_flags(std::string message) {
  for (const auto& [option, flag] : {std::pair<const char*, std::string_view>("overwrite", "--force"),
                                     {"name", "--name"},
                                     {"skip", "--skip"},
                                     {"away", "--away"},
                                     {"helpers", "--helpers"},
                                     {"sampled", "--sampled"},
                                     {"refresh", "--refresh"},
                                     {"depth", "--depth"}}) {
    const std::string words = concat("the option `", option, "`");
    for (std::size_t at = 0; (at = message.find(words, at)) != std::string::npos;)
      message.replace(at, words.size(), flag);
  }
  constexpr std::string_view exact = "the method `exact`";
  if (const std::size_t at = message.find(exact); at != std::string::npos)
    message.replace(at, exact.size(), "--method exact");
  return message;
}

/// Ends the command for bad arguments or input.
template <class... Parts>
[[noreturn]] void refuse(const Parts&... parts) {
  throw Error(ErrorKind::invalid, concat(parts...));
}

}  // namespace regrow::cli
