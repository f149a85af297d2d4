#include <limits>
#include <regrow/fraction.hpp>
#include <utility>

#include "base/fail.hpp"

namespace regrow {
namespace {

// Holds any sum of two products of 64-bit numerators and denominators.
__extension__ using Wide = __int128;

std::pair<std::int64_t, std::int64_t> lowest_terms(Wide numerator, Wide denominator) {
  if (denominator == 0) refuse("a fraction cannot have the denominator 0");
  Wide divisor = denominator;
  for (Wide rest = numerator; rest != 0;) divisor = std::exchange(rest, divisor % rest);
  if ((divisor < 0) != (denominator < 0)) divisor = -divisor;
  numerator /= divisor;
  denominator /= divisor;

  constexpr Wide limit = std::numeric_limits<std::int64_t>::max();
  if (numerator > limit || numerator < -limit || denominator > limit) {
    refuse("an exact fraction overflows 64 bits; use smaller numerators and denominators");
  }
  return {static_cast<std::int64_t>(numerator), static_cast<std::int64_t>(denominator)};
}

Fraction quotient(Wide numerator, Wide denominator) {
  const auto [top, bottom] = lowest_terms(numerator, denominator);
  return {top, bottom};
}

}  // namespace

Fraction::Fraction(std::int64_t numerator, std::int64_t denominator) {
  const auto [top, bottom] = lowest_terms(numerator, denominator);
  numerator_ = top;
  denominator_ = bottom;
}

double Fraction::to_double() const noexcept {
  return static_cast<double>(numerator_) / static_cast<double>(denominator_);
}

std::string Fraction::to_string() const {
  return denominator_ == 1 ? concat(numerator_) : concat(numerator_, "/", denominator_);
}

Fraction Fraction::operator+(Fraction right) const {
  return quotient(Wide{numerator_} * right.denominator_ + Wide{right.numerator_} * denominator_,
                  Wide{denominator_} * right.denominator_);
}

Fraction Fraction::operator-(Fraction right) const {
  return *this + Fraction(-right.numerator_, right.denominator_);
}

Fraction Fraction::operator*(Fraction right) const {
  return quotient(Wide{numerator_} * right.numerator_, Wide{denominator_} * right.denominator_);
}

Fraction Fraction::operator/(Fraction right) const {
  return *this * Fraction(right.denominator_, right.numerator_);
}

std::strong_ordering Fraction::operator<=>(const Fraction& right) const noexcept {
  return Wide{numerator_} * right.denominator_ <=> Wide{right.numerator_} * denominator_;
}

}  // namespace regrow
