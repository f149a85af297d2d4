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

std::vector<Target> shard_targets();
std::vector<Target> rlnc_targets();
std::vector<Target> reed_solomon_targets();

inline const std::vector<Target>& targets() {
  static const std::vector<Target> all = [] {
    std::vector<Target> joined;
    for (const auto& part : {shard_targets(), rlnc_targets(), reed_solomon_targets()})
      joined.insert(joined.end(), part.begin(), part.end());
    return joined;
  }();
  return all;
}

}  // namespace regrow::fuzz
