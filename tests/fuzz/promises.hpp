#pragma once

#include <regrow/error.hpp>
#include <stdexcept>

#include "base/hash.hpp"
#include "base/wire.hpp"

namespace regrow::fuzz {

inline void promise(bool kept, const char* what) {
  if (!kept) throw std::logic_error(what);
}

/// False if `action` is refused.
template <class Action>
bool accepts(const Action& action) {
  try {
    action();
    return true;
  } catch (const Error&) {
    return false;
  }
}

inline void reseal(std::span<std::uint8_t> document) {
  if (document.size() < checksum_bytes) return;
  const std::size_t body = document.size() - checksum_bytes;
  store(&document[body], hash64(document.first(body)));
}

inline Bytes resealed(ByteView input) {
  Bytes bytes(input.begin(), input.end());
  reseal(bytes);
  return bytes;
}

}  // namespace regrow::fuzz
