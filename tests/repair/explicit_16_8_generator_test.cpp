// The (16,8) code of the paper's Example 2.

#include <bit>

#include "repair/cluster.hpp"
#include "support/helpers.hpp"

namespace regrow::test {
namespace {

Matrix example_2_generator() { return Code({.n = 4, .k = 2}).generator(); }

// Systematic, with 1 / (x + y) for the points of a parity packet and of a source packet.
Matrix cauchy_generator(const Vector& points) {
  Matrix generator(Field(8), 16, 8);
  for (unsigned source = 0; source < 8; ++source) {
    generator(source, source) = 1;
    for (unsigned row = 8; row < 16; ++row) {
      Element& inverse = generator(row, source);
      while (reference_multiply(8, inverse, points[row] ^ points[source]) != 1) ++inverse;
    }
  }
  return generator;
}

Matrix packets_of_two_nodes(const Matrix& generator, std::size_t first) {
  return {generator.field(), 8, 8, {generator.row(first).data(), 64}};
}

// Follows the paper from many random y1, and counts those whose two equations give every pair of lost
// packets.
unsigned draws_that_serve_every_loss(const Matrix& generator, unsigned draws) {
  const Matrix to_last_pair =
      packets_of_two_nodes(generator, 0) * packets_of_two_nodes(generator, 8).inverse();
  const Matrix to_first_pair = to_last_pair.inverse();
  Random random(1);
  unsigned serving = 0;
  for (; draws > 0; --draws) {
    Matrix y1(generator.field(), 1, 8);
    for (unsigned i = 0; i < 4; ++i) y1(0, i) = 1 + random.below(255U);
    Matrix y2 = y1 * to_last_pair;
    for (unsigned i = 4; i < 8; ++i) y2(0, i) = reference_multiply(8, y2(0, i), 2);
    const Matrix y3 = y2 * to_first_pair;
    unsigned zero_minors = 0;
    for (unsigned i = 0; i < 4; ++i) {
      for (unsigned j = 0; j < i; ++j) {
        zero_minors +=
            reference_multiply(8, y1(0, i), y3(0, j)) == reference_multiply(8, y1(0, j), y3(0, i)) ? 1 : 0;
      }
    }
    serving += zero_minors == 0 ? 1 : 0;
  }
  return serving;
}

TEST_CASE("Example 2: the generator is systematic and its parity is Cauchy on the powers of 2" *
          doctest::test_suite("paper")) {
  Vector powers{1};
  while (powers.size() < 16) powers.push_back(reference_multiply(8, powers.back(), 2));
  CHECK(example_2_generator() == cauchy_generator(powers));
}

TEST_CASE("Example 2: any 8 of the 16 packets determine the file" * doctest::test_suite("paper")) {
  const RankOracle oracle(8, Cluster({.n = 4, .k = 2}).vectors());
  unsigned full = 0;
  for (unsigned set = 0; set < 1U << 16; ++set) {
    if (std::popcount(set) != 8) continue;
    std::vector<bool> chosen(16);
    for (unsigned packet = 0; packet < 16; ++packet) chosen[packet] = (set >> packet & 1) != 0;
    full += oracle.rank(chosen) == 8 ? 1 : 0;
  }
  CHECK(full == 12'870);
}

TEST_CASE("Example 2: the paper's steps work with this generator and fail with the usual Cauchy matrix" *
          doctest::test_suite("paper")) {
  CHECK(draws_that_serve_every_loss(example_2_generator(), 1000) > 950);
  Vector counting(16);
  std::iota(counting.begin(), counting.end(), 0U);
  CHECK(draws_that_serve_every_loss(cauchy_generator(counting), 1000) == 0);
}

}  // namespace
}  // namespace regrow::test
