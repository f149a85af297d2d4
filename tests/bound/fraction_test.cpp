#include <regrow/fraction.hpp>

#include "support/helpers.hpp"

namespace regrow::test {
namespace {

TEST_CASE("fractions are kept in lowest terms") {
  CHECK(Fraction(6, -16).to_string() == "-3/8");
  CHECK(Fraction(-4, -2).to_string() == "2");
  CHECK(Fraction(0, -5) == Fraction());
  CHECK(Fraction(3, 8).to_double() == 0.375);
  CHECK(Fraction(1, 6) + Fraction(1, 3) == Fraction(1, 2));
  CHECK(Fraction(1, 6) - Fraction(1, 3) == Fraction(-1, 6));
  CHECK(Fraction(2, 3) * Fraction(9, 4) == Fraction(3, 2));
  CHECK(Fraction(2, 3) / Fraction(-4, 9) == Fraction(-3, 2));
}

TEST_CASE("fractions are exact up to 64 bits and refuse to go beyond") {
  const Fraction almost_one(INT64_MAX - 1, INT64_MAX);
  CHECK(Fraction(INT64_MAX - 2, INT64_MAX - 1) < almost_one);
  CHECK(almost_one + Fraction(1, INT64_MAX) == 1);
  CHECK(almost_one * INT64_MAX == INT64_MAX - 1);
  check_error(ErrorKind::invalid, "overflows", [&] { return almost_one * almost_one; });
  check_error(ErrorKind::invalid, "overflows", [] { return Fraction(INT64_MAX) + 1; });
  check_error(ErrorKind::invalid, "overflows", [] { return Fraction(INT64_MIN, -1); });
  check_error(ErrorKind::invalid, "denominator 0", [] { return Fraction(1) / 0; });
}

}  // namespace
}  // namespace regrow::test
