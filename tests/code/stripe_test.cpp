#include "reed_solomon/stripe.hpp"

#include <algorithm>

#include "code/textbook_generators.hpp"
#include "encoded.hpp"
#include "support/helpers.hpp"

namespace regrow::test {
namespace {

constexpr Generator all_generators[] = {Generator::cauchy, Generator::jerasure, Generator::backblaze};

Matrix generator_rows(const Matrix& parity, std::span<const unsigned> buffers) {
  Matrix rows(parity.field(), buffers.size(), parity.columns());
  for (std::size_t i = 0; i < buffers.size(); ++i) {
    if (buffers[i] < parity.columns()) {
      rows(i, buffers[i]) = 1;
    } else {
      std::ranges::copy(parity.row(buffers[i] - parity.columns()), rows.row(i).begin());
    }
  }
  return rows;
}

TEST_CASE("the closed form takes the generator's rows at hand to the rows that are wanted") {
  constexpr decltype(&vandermonde_parity) parities[] = {counting_cauchy_parity, vandermonde_parity,
                                                        interpolating_parity};
  Random random(19);
  for (unsigned trial = 0; trial < 450; ++trial) {
    const Field field(widths[trial % 3]);
    const unsigned n = trial < 9 ? 256 : 1 + random.below(trial % 2 == 0 ? 8U : 70U);
    const unsigned k = 1 + random.below(n);
    INFO("trial ", trial, ": (", n, ",", k, ")");
    const Matrix parity = parities[trial / 3 % 3](field, n, k);
    std::vector<unsigned> available = shuffled(n, random);
    available.resize(k);
    std::vector<unsigned> wanted = shuffled(n, random);
    wanted.resize(random.below(n + 1));
    const Matrix recovery =
        Stripe(field, n, k, all_generators[trial / 3 % 3]).recovery_matrix(available, wanted);
    CHECK(recovery * generator_rows(parity, available) == generator_rows(parity, wanted));
  }
}

}  // namespace
}  // namespace regrow::test
