#pragma once

#include <regrow/export.h>

#include <cstdint>
#include <optional>
#include <regrow/fraction.hpp>
#include <string>
#include <vector>

namespace regrow {

/// The loss that a code is designed for.
struct TradeoffOptions {
  unsigned n = 0;  ///< Nodes, from 2 to 65,536.
  unsigned k = 0;  ///< Any k nodes restore the data; from 1 to n.
  unsigned r = 1;  ///< Nodes damaged at once, from 1 to n - 1.
  Fraction rho{};  ///< The share of its data that a damaged node keeps: at least 0, and below 1.
  /// How many of the others broadcast, from 1 to n - r. They may be other nodes in each repair. Unset: all.
  std::optional<unsigned> helpers{};
};

/// Both are fractions of the file.
struct TradeoffPoint {
  Fraction storage;                                       ///< What one node holds.
  Fraction traffic;                                       ///< What all helpers broadcast in one repair.
  bool operator==(const TradeoffPoint&) const = default;  ///< Exact.
};

/// A point in whole packets. The first three are the CodeOptions of the same names.
struct PacketCounts {
  std::uint64_t packets = 0;                             ///< On each node.
  std::uint64_t lose = 0;                                ///< What each damaged node loses.
  std::uint64_t beta = 0;                                ///< What each helper sends.
  std::uint64_t source_packets = 0;                      ///< What the file is cut into.
  bool operator==(const PacketCounts&) const = default;  ///< Member by member.
};

/// The cut-set bound between storage and repair traffic, in exact arithmetic: a convex polygon, on or above
/// which a code survives the design loss any number of times, and below which none does.
/// Immutable, so threads may share one. Any call throws if a Fraction overflows.
class REGROW_API Tradeoff {
 public:
  /// Throws for options outside their ranges.
  explicit Tradeoff(const TradeoffOptions& options);

  /// As they were given.
  const TradeoffOptions& options() const noexcept { return options_; }
  /// How many nodes broadcast, whether or not the option is set.
  unsigned helpers() const noexcept { return options_.helpers.value_or(options_.n - options_.r); }

  /// By rising storage and falling traffic; never empty. If rho > 0 the curve goes on from the last corner to
  /// least_storage(0), where a node repairs itself with no traffic; that end is not a corner.
  const std::vector<TradeoffPoint>& corners() const noexcept { return corners_; }
  /// The first corner. Its storage is above 1/k if fewer than k nodes help.
  TradeoffPoint minimum_storage() const { return corners_.front(); }
  /// The last corner. Only if rho = 0 does no point have less traffic.
  TradeoffPoint minimum_bandwidth() const { return corners_.back(); }

  /// Whether the point is on or above the curve.
  bool feasible(TradeoffPoint point) const;
  /// Throws, naming the nearest feasible point, if no storage is enough for that traffic.
  Fraction least_storage(Fraction traffic) const;
  /// Throws, naming the nearest feasible point, if no traffic is enough for that storage.
  Fraction least_traffic(Fraction storage) const;

  /// The fewest packets that give exactly this point. Throws, naming the nearest feasible points, if it is
  /// not feasible. Above the curve, the same nodes could keep more than source_packets.
  PacketCounts smallest_code(TradeoffPoint point) const;
  /// Empty if the Code with the counts of smallest_code() repairs at this point's traffic. Else a sentence
  /// for the user: why that Code is refused, or its Code::caveat(). Throws as smallest_code() does.
  std::string caveat(TradeoffPoint point) const;

  /// Reed-Solomon at its best: the damaged nodes lost the same stripes and share one broadcast. It survives
  /// that loss only if k nodes help.
  TradeoffPoint reed_solomon() const;

 private:
  /// A feasible point has storage * per_storage + traffic * per_traffic >= 1 for every cut.
  struct Cut {
    Fraction per_storage;
    Fraction per_traffic;
  };

  TradeoffOptions options_;
  std::vector<Cut> cuts_;
  std::vector<TradeoffPoint> corners_;
};

}  // namespace regrow
