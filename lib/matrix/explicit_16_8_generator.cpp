#include "matrix/explicit_16_8_generator.hpp"

#include <vector>

#include "field/scalar.hpp"
#include "matrix/generators.hpp"

namespace regrow {

Matrix explicit_construction_parity(Field field, unsigned n, unsigned k) {
  const Scalars scalars(field);
  std::vector<Element> points(n, 1);
  for (unsigned i = 1; i < n; ++i) points[i] = scalars.multiply(points[i - 1], 2);
  return cauchy_matrix(field, points, k);
}

}  // namespace regrow
