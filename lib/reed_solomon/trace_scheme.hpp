#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <regrow/field.hpp>
#include <span>
#include <vector>

#include "kernel/byte_maps.hpp"

// Trace repair, after Guruswami and Wootters, in the form of Berman, Buzaglo, Dor, Shany and Tamo
// (arXiv 2012.11166). The field is GF(2^8), and Tr is its trace, a map to one bit that keeps sums.
//
// Let u be a helper's point plus the lost one. A(x) = sum of a[j] * x^(2^j), for j up to s, keeps sums too.
// A(x) / x has a degree below 2^s, so it is a check of the lost buffer and k + 2^s - 1 helpers. With w for a
// buffer's weight in those checks and c for its byte,
//
//     Tr(a[0] * w * c) of the lost buffer = the sum over the helpers of Tr(A(u) * w * c / u).
//
// Eight such polynomials with independent a[0] give the lost byte. If they take every u into one subspace, a
// helper need only send Tr(b * w * c / u) for each b of its basis. The fewer dimensions the u span, the
// smaller that subspace can be, and the points 0, 1, 2 ... span few.
//
// For a lost buffer at infinity, u is the helper's point, and the check is A(x) itself. That takes one more
// helper, has a[s] in place of a[0], and does not divide by u.
namespace regrow {

struct TraceScheme {
  using Polynomial = std::array<std::uint8_t, 8>;  ///< a[0] to a[7].

  /// The s of a scheme with so many helpers, if any has that number.
  static std::optional<unsigned> order_for(std::size_t helpers, unsigned k, bool lost_at_infinity);

  unsigned order = 0;  ///< s.
  std::vector<std::uint8_t> basis;
  std::array<Polynomial, 8> polynomials = {};
};

struct TraceChoice {
  std::vector<unsigned> helpers;  ///< They rise.
  TraceScheme scheme;
};

/// The scheme that sends least, if any sends less than k buffers. The lost buffer's point is absent if it is
/// at infinity. The `candidates` are finite points.
std::optional<TraceChoice> choose_trace_scheme(std::vector<unsigned> candidates, std::optional<unsigned> lost,
                                               unsigned k);

/// What a scheme does to bytes, for each helper.
struct TraceMaps {
  std::vector<kernel::ByteMap> send;     ///< From its byte to the bits that it sends.
  std::vector<kernel::ByteMap> rebuild;  ///< From those to its share of the lost byte.
};

/// `weights` has one for each helper, and then the lost buffer's. Nothing if the scheme does not rebuild it.
std::optional<TraceMaps> maps_of(const TraceScheme& scheme, std::span<const unsigned> helpers,
                                 std::optional<unsigned> lost, std::span<const Element> weights);

}  // namespace regrow
