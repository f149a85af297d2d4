#pragma once

#include <regrow/export.h>

#include <compare>
#include <concepts>
#include <cstdint>
#include <string>

namespace regrow {

/// An exact rational number, in lowest terms with a positive denominator. Nothing is ever rounded: a result
/// that does not fit in 64 bits throws, as does a division by zero.
class REGROW_API Fraction {
 public:
  Fraction(std::int64_t numerator = 0, std::int64_t denominator = 1);
  /// 0.5 would silently become 0; write {1, 2}.
  template <std::floating_point Real>
  Fraction(Real) = delete;

  std::int64_t numerator() const noexcept { return numerator_; }
  std::int64_t denominator() const noexcept { return denominator_; }
  double to_double() const noexcept;
  /// "3/8", or "2" for a whole number.
  std::string to_string() const;

  Fraction operator+(Fraction right) const;
  Fraction operator-(Fraction right) const;
  Fraction operator*(Fraction right) const;
  Fraction operator/(Fraction right) const;
  std::strong_ordering operator<=>(const Fraction& right) const noexcept;
  bool operator==(const Fraction&) const = default;

 private:
  std::int64_t numerator_;
  std::int64_t denominator_;
};

}  // namespace regrow
