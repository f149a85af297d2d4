#pragma once

#include <regrow/export.h>

#include <cstdint>
#include <regrow/code.hpp>
#include <regrow/repair_options.hpp>
#include <regrow/types.hpp>
#include <string>
#include <vector>

namespace regrow {

/// Which packets each round loses. How many is the code's design loss: `lose` packets on each of `r` nodes.
enum class LossPattern {
  random,  ///< Any r nodes, and any of their packets.
  same,    ///< The same packets every round.
  kept,    ///< The packets that the same nodes kept last round; if they kept none, the next nodes.
};

struct SimulationOptions {
  std::uint64_t rounds = 0;  ///< At least 1.
  std::uint64_t seed = 0;    ///< Of the losses, and the RepairOptions::seed of every plan.
  LossPattern pattern = LossPattern::random;
  Method method = Method::automatic;
  Progress progress{};  ///< Counts rounds.
};

/// Packets are totals over all rounds.
struct Simulation {
  /// Rounds that found no repair, or after which an audit found a rank too low. The next round starts afresh.
  std::uint64_t failures = 0;
  std::uint64_t sent_packets = 0;          ///< A broadcast counts once.
  std::uint64_t read_packets = 0;          ///< What helpers read to compute what they send.
  std::uint64_t bound_packets = 0;         ///< The least that any repair could send.
  std::uint64_t conventional_packets = 0;  ///< What Reed-Solomon repair would send.
  double plan_ms_median = 0;
  double failure_probability = 0;    ///< The largest of any round's plan.
  std::vector<std::string> notes{};  ///< Those of the first plan that had any.
};

/// Damages one segment and repairs it by plan_repair(), on coefficients alone. If the code sets `helpers`,
/// that many are drawn anew in each round, and the other nodes are away. Besides the planner's own checks, k
/// random nodes must decode after each round, and there must be no weak packets after every hundredth round
/// and the last.
REGROW_API Simulation simulate(const Code& code, const SimulationOptions& options);

}  // namespace regrow
