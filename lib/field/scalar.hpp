#pragma once

#include <cstdint>
#include <regrow/field.hpp>

namespace regrow {

/// A field's arithmetic for inner loops. Nothing is checked: operands are at most field.max(), and divisors
/// are not zero. Cheap to construct and to copy; threads may share one.
class Scalars {
 public:
  explicit Scalars(Field field);

  Element multiply(Element a, Element b) const {
    if (products_ != nullptr) return products_[a << 8 | b];
    if (a == 0 || b == 0) return 0;
    return logs_ != nullptr ? powers_[logs_[a] + logs_[b]] : multiply_without_tables(a, b);
  }
  Element inverse(Element a) const {
    return logs_ != nullptr ? powers_[order_ - logs_[a]] : inverse_without_tables(a);
  }
  Element divide(Element a, Element b) const { return multiply(a, inverse(b)); }

  /// To the base 2, in GF(2^8) and GF(2^16) only. The logarithm of 0 is taken as 0.
  Element log(Element a) const { return logs_[a]; }
  /// The inverse of log(), for exponents below twice field.max().
  Element power(Element exponent) const { return powers_[exponent]; }

 private:
  static Element multiply_without_tables(Element a, Element b);
  static Element inverse_without_tables(Element a);

  Element order_;                           // Of the multiplicative group.
  const std::uint8_t* products_ = nullptr;  // Width 8.
  const std::uint16_t* logs_ = nullptr;     // Widths 8 and 16.
  const std::uint16_t* powers_ = nullptr;   // Two periods, so that a sum of logs needs no reduction.
};

}  // namespace regrow
