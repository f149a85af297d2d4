#include <regrow/field.hpp>

#include "base/fail.hpp"
#include "field/elements.hpp"
#include "field/scalar.hpp"

namespace regrow {

Field::Field(unsigned width) : width_(width) {
  if (width != 8 && width != 16 && width != 32) {
    refuse("the field width is ", width, "; it must be 8, 16 or 32");
  }
}

Element Field::multiply(Element a, Element b) const {
  require_element(*this, a);
  require_element(*this, b);
  return Scalars(*this).multiply(a, b);
}

Element Field::divide(Element a, Element b) const { return multiply(a, inverse(b)); }

Element Field::inverse(Element a) const {
  require_element(*this, a);
  if (a == 0) refuse("division by zero in GF(2^", width_, ")");
  return Scalars(*this).inverse(a);
}

}  // namespace regrow
