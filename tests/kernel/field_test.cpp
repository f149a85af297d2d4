#include <regrow/field.hpp>

#include "reference.hpp"
#include "support/helpers.hpp"

namespace regrow::test {

TEST_CASE("products equal the reference and division undoes them") {
  Random random(1);
  for (const unsigned width : widths) {
    CAPTURE(width);
    const Field field(width);
    unsigned wrong = 0;
    // Every pair at width 8, and every first factor at width 16.
    for (Element i = 0; i < (width == 32 ? 0x1000U : 0x10000U); ++i) {
      const Element a = width == 32 ? static_cast<Element>(random.next()) : i & field.max();
      const Element b = width == 8 ? i >> 8 : static_cast<Element>(random.next()) & field.max();
      const Element product = field.multiply(a, b);
      wrong += product != reference_multiply(width, a, b);
      wrong += a != 0 && field.divide(product, a) != b;
      wrong += a != 0 && reference_multiply(width, a, field.inverse(a)) != 1;
    }
    CHECK(wrong == 0);
    CHECK(field.multiply(field.max(), 0) == 0);
    CHECK(field.divide(0, field.max()) == 0);
  }
}

TEST_CASE("the fields have the documented polynomials") {
  CHECK(Field(8).multiply(0x80, 2) == 0x1d);
  CHECK(Field(16).multiply(0x8000, 2) == 0x100b);
  CHECK(Field(32).multiply(0x80000000, 2) == 0x400007);
}

TEST_CASE("a field refuses bad widths and operands") {
  check_error(ErrorKind::invalid, "8, 16 or 32", [] { Field(4); });
  check_error(ErrorKind::invalid, "256 is not an element", [] { Field(8).multiply(1, 256); });
  check_error(ErrorKind::invalid, "65536 is not an element", [] { Field(16).divide(65536, 1); });
  check_error(ErrorKind::invalid, "division by zero", [] { Field(32).inverse(0); });
  check_error(ErrorKind::invalid, "division by zero", [] { Field(8).divide(0, 0); });
}

TEST_CASE("a matrix refuses bad sizes and elements") {
  const Field field(8);
  const Element elements[] = {1, 0, 0, 1};
  const Element too_large[] = {1, 300};
  CHECK(Matrix(field, 2, 2, elements) == Matrix::identity(field, 2));
  check_error(ErrorKind::invalid, "needs 6 elements, not 4", [&] { Matrix(field, 2, 3, elements); });
  check_error(ErrorKind::invalid, "300 is not an element", [&] { Matrix(field, 1, 2, too_large); });
  check_error(ErrorKind::invalid, "too large", [&] { Matrix(field, SIZE_MAX / 2 + 1, 2); });
}

}  // namespace regrow::test
