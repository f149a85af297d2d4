#include "edge_check.hpp"

namespace regrow::test {

TEST_CASE("every length to 257 at every offset equals the reference and touches nothing else") {
  Random random(8);
  for (const unsigned width : widths) {
    const Matrix matrix = dense_matrix(Field(width), 2, 3, random);
    EdgeCheck edges(matrix, random);
    for (const std::string& backend : backends()) {
      const Transform transform(matrix, backend);
      for (std::size_t bytes = 0; bytes <= 257; bytes += width / 8) {
        for (std::size_t gap = 0; gap < 64; ++gap) {
          if (edges.passes(transform, bytes, gap, false) && edges.passes(transform, bytes, gap, true))
            continue;
          FAIL(backend, ", width ", width, ", ", bytes, " bytes, offset ", gap);
        }
      }
    }
  }
}

TEST_CASE("every kind of row stays between its guard pages at any length") {
  Random random(9);
  for (const unsigned width : widths) {
    const Matrix matrix = mixed_matrix(Field(width), random);
    EdgeCheck edges(matrix, random);
    for (const std::string& backend : backends()) {
      const Transform transform(matrix, backend);
      for (std::size_t words = 0; words * width / 8 <= EdgeCheck::longest; words += words < 130 ? 1 : 7) {
        const std::size_t bytes = words * width / 8;
        if (edges.passes(transform, bytes, 0, false) && edges.passes(transform, bytes, 0, true)) continue;
        FAIL(backend, ", width ", width, ", ", bytes, " bytes");
      }
    }
  }
}

}  // namespace regrow::test
