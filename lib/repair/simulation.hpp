#pragma once

#include <cstdint>
#include <regrow/repair.hpp>
#include <vector>

#include "base/random.hpp"

namespace regrow {

enum class LossPattern {
  random,  ///< Any r nodes, and any of their packets.
  same,    ///< The same packets every round.
  kept,    ///< The packets that the same nodes kept last round; if they kept none, the next nodes.
};

/// The losses that a code is designed for, round after round.
class DesignLosses {
 public:
  DesignLosses(Code code, LossPattern pattern, std::uint64_t seed);
  std::vector<Place> next();

 private:
  Code code_;
  LossPattern pattern_;
  Random random_;
  std::vector<unsigned> nodes_;  // The first r are damaged.
  std::vector<unsigned> slots_;  // The first `lose` are lost.
};

struct SimulationOptions {
  std::uint64_t rounds = 0;
  std::uint64_t seed = 0;
  LossPattern pattern = LossPattern::random;
  Progress progress{};
};

struct Simulation {
  /// Rounds that found no repair, or after which an audit found a rank too low. The next round starts afresh.
  std::uint64_t failures = 0;
  std::uint64_t sent_packets = 0;
  std::uint64_t bound_packets = 0;
  std::uint64_t conventional_packets = 0;
  double plan_ms_median = 0;
  double failure_probability = 0;    ///< The largest of any round.
  std::vector<std::string> notes{};  ///< Those of the first plan that had any.
};

/// Damages and repairs one segment, on coefficients alone. Besides the planner's own checks, k random nodes
/// must decode after each round, and every rank is checked again every hundred rounds and at the end.
Simulation simulate(const Code& code, const SimulationOptions& options);

}  // namespace regrow
