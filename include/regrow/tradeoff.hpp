#pragma once

#include <regrow/export.h>

#include <cstdint>
#include <regrow/fraction.hpp>
#include <vector>

namespace regrow {

/// The loss that a code is designed for.
struct TradeoffOptions {
  unsigned n = 0;  ///< Nodes, from 2 to 65,536.
  unsigned k = 0;  ///< Any k nodes restore the data; from 1 to n.
  unsigned r = 1;  ///< Nodes damaged at once, from 1 to n - 1. The others broadcast.
  Fraction rho{};  ///< The share of its data that a damaged node keeps: at least 0, and below 1.
};

/// Both are fractions of the file.
struct TradeoffPoint {
  Fraction storage;  ///< What one node holds.
  Fraction traffic;  ///< What all helpers broadcast in one repair.
  bool operator==(const TradeoffPoint&) const = default;
};

/// A point in whole packets. The first three are the CodeOptions of the same names.
struct PacketCounts {
  std::uint64_t packets = 0;
  std::uint64_t lose = 0;
  std::uint64_t beta = 0;
  std::uint64_t source_packets = 0;
  bool operator==(const PacketCounts&) const = default;
};

/// The cut-set bound between storage and repair traffic, in exact arithmetic: a convex polygon, on or above
/// which a code survives the design loss any number of times, and below which none does.
/// Immutable, so threads may share one. Any call throws if a Fraction overflows.
class REGROW_API Tradeoff {
 public:
  /// Throws for options outside their ranges.
  explicit Tradeoff(const TradeoffOptions& options);

  const TradeoffOptions& options() const noexcept { return options_; }

  /// By rising storage and falling traffic; never empty. If rho > 0 the curve goes on from the last corner to
  /// least_storage(0), where a node repairs itself with no traffic; that end is not a corner.
  const std::vector<TradeoffPoint>& corners() const noexcept { return corners_; }
  /// The first corner. Its storage is above 1/k if fewer than k nodes are left to help.
  TradeoffPoint minimum_storage() const { return corners_.front(); }
  /// The last corner. Only if rho = 0 does no point have less traffic.
  TradeoffPoint minimum_bandwidth() const { return corners_.back(); }

  bool feasible(TradeoffPoint point) const;
  /// These throw, naming the nearest feasible point, if no amount of the other resource is enough.
  Fraction least_storage(Fraction traffic) const;
  Fraction least_traffic(Fraction storage) const;

  /// The fewest packets that give exactly this point. Throws, naming the nearest feasible points, if it is
  /// not feasible. Above the curve, the same nodes could keep more than source_packets.
  PacketCounts smallest_code(TradeoffPoint point) const;

  /// Reed-Solomon at its best: the damaged nodes lost the same stripes and share one broadcast. It survives
  /// that loss only if r <= n - k.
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
