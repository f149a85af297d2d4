#pragma once

#include <regrow/types.hpp>
#include <string_view>

namespace regrow::fuzz {

/// Feeds bytes to one parser, and what it accepts to the code behind it. Checksums are put right first, or
/// few inputs would get past them.
struct Target {
  std::string_view name;
  /// True if the input was accepted. Throws std::logic_error if a promise of the library is broken.
  bool (*run)(ByteView input);
  /// Valid inputs to start from.
  std::vector<Bytes> (*seeds)();
};

/// "shard", "report", "plan", "message" and "packet".
std::span<const Target> targets();

}  // namespace regrow::fuzz
