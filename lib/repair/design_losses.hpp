#pragma once

#include <cstdint>
#include <regrow/repair.hpp>
#include <regrow/simulation.hpp>
#include <vector>

#include "base/random.hpp"

namespace regrow {

/// The losses that a code is designed for, round after round.
class DesignLosses {
 public:
  DesignLosses(Code code, LossPattern pattern, std::uint64_t seed);
  std::vector<Place> next();
  /// The nodes that do not help with that loss, if the code is designed for fewer helpers than there are.
  /// They are drawn anew in each round, whatever the pattern.
  std::vector<unsigned> draw_away();

 private:
  Code code_;
  LossPattern pattern_;
  Random random_;
  std::vector<unsigned> nodes_;  // The first r are damaged.
  std::vector<unsigned> slots_;  // The first `lose` are lost.
};

}  // namespace regrow
