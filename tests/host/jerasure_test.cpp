// regrow inside a program that uses Jerasure itself. It is a program of its own, whose cases run in order, as
// Jerasure's fields are global and are made at their first use.
#include <jerasure.h>
#include <reed_sol.h>

#include <algorithm>
#include <cstdlib>
#include <regrow/reed_solomon.hpp>
#include <thread>

#include "kernel/reference.hpp"
#include "support/helpers.hpp"

extern "C" gf_t* gfp_array[];  // Jerasure's fields, by width.

namespace regrow::test {
namespace {

Matrix made_by_jerasure(unsigned width, unsigned n, unsigned k) {
  int* elements = reed_sol_vandermonde_coding_matrix(static_cast<int>(k), static_cast<int>(n - k),
                                                     static_cast<int>(width));
  const std::vector<Element> copy(elements, elements + (n - k) * k);
  std::free(elements);
  return {Field(width), n - k, k, copy};
}

Matrix made_by_regrow(unsigned width, unsigned n, unsigned k) {
  const Code code({.n = n, .k = k, .packets = 1, .field = width, .generator = Generator::jerasure});
  Matrix parity(code.field(), n - k, k);
  for (unsigned node = k; node < n; ++node) {
    std::ranges::copy(code.coefficients(node, 0), parity.row(node - k).begin());
  }
  return parity;
}

TEST_CASE("regrow makes none of Jerasure's fields so it cannot race the host for them") {
  for (const unsigned width : widths) made_by_regrow(width, 6, 4);
  for (const unsigned width : widths) CHECK(gfp_array[width] == nullptr);

  Matrix theirs(Field(16), 0, 0);
  std::thread host([&] { theirs = made_by_jerasure(16, 14, 10); });
  const Matrix ours = made_by_regrow(16, 14, 10);
  host.join();
  CHECK(ours == theirs);
}

TEST_CASE("the Jerasure generator equals Jerasure's own matrix") {
  std::vector<std::pair<unsigned, unsigned>> shapes{{104, 100}, {255, 20}, {256, 1}, {256, 30}};
  for (unsigned n = 2; n <= 20; ++n) {
    for (unsigned k = 1; k < n; ++k) shapes.emplace_back(n, k);
  }
  for (const unsigned width : widths) {
    for (const auto& shape : shapes) {
      INFO("width ", width, ", n = ", shape.first, ", k = ", shape.second);
      CHECK(made_by_regrow(width, shape.first, shape.second) ==
            made_by_jerasure(width, shape.first, shape.second));
    }
  }
  CHECK(made_by_regrow(8, 256, 250) == made_by_jerasure(8, 256, 250));
  CHECK(made_by_regrow(16, 700, 12) == made_by_jerasure(16, 700, 12));
}

TEST_CASE("a host that gives Jerasure another polynomial changes none of regrow's bytes") {
  constexpr std::size_t bytes = 256;
  for (const auto& [width, polynomial] : {std::pair(8, 0x187), {16, 0x1002d}, {32, 0xc5}}) {
    const Matrix usual = made_by_jerasure(width, 9, 6);
    galois_change_technique(
        galois_init_field(width, GF_MULT_SHIFT, GF_REGION_DEFAULT, GF_DIVIDE_DEFAULT, polynomial, 0, 0),
        width);
    REQUIRE(made_by_jerasure(width, 9, 6) != usual);

    Random random(width);
    Packets whole = random_packets(6, bytes, random);
    for (const Bytes& parity : reference_apply(usual, whole, bytes)) whole.push_back(parity);
    for (const std::vector<unsigned>& lost : {std::vector{6U, 7U, 8U}, {0U, 2U, 5U}}) {
      Packets buffers = whole;
      for (const unsigned buffer : lost) std::ranges::fill(buffers[buffer], 0);
      ReedSolomon(9, 6, Generator::jerasure, width).decode(outputs_of(buffers), lost, bytes);
      CHECK(buffers == whole);
    }
  }
}

}  // namespace
}  // namespace regrow::test

// Jerasure does not free a field that it replaces.
extern "C" [[gnu::visibility("default")]] const char* __lsan_default_suppressions() {
  return "leak:libJerasure";
}
