#pragma once

#include <regrow/export.h>

#include <regrow/matrix.hpp>
#include <regrow/transform.hpp>
#include <regrow/types.hpp>

namespace regrow {

/// Makes new packets from any that are at hand, without decoding, as a relay does. A Decoder takes them like
/// any others. They are random mixes and are not verified: to store packets, use plan_repair().
/// Immutable, so threads may share one.
class REGROW_API Recoder {
 public:
  /// `held` has the coefficients of a packet in each row. The same seed gives the same `count` new packets
  /// on every platform.
  Recoder(const Matrix& held, std::size_t count, std::uint64_t seed);

  /// Those of a new packet in each row; they must travel with it.
  const Matrix& coefficients() const noexcept { return coefficients_; }
  /// Overwrites the new packets, from the held ones in the order of their rows. Allocates nothing.
  void recode(Inputs held, Outputs recoded, std::size_t bytes) const {
    transform_.apply(held, recoded, bytes);
  }

 private:
  Recoder(const Matrix& mix, const Matrix& held);

  Matrix coefficients_;
  Transform transform_;
};

}  // namespace regrow
