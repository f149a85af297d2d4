#include <regrow/recoder.hpp>

#include "base/fail.hpp"
#include "matrix/generators.hpp"

namespace regrow {
namespace {

Matrix recoding_mix(const Matrix& held, std::size_t count, std::uint64_t seed) {
  if (held.rows() == 0) refuse("recoding needs at least one packet");
  Random random(seed);
  return random_matrix(held.field(), count, held.rows(), random);
}

}  // namespace

Recoder::Recoder(const Matrix& held, std::size_t count, std::uint64_t seed)
    : Recoder(recoding_mix(held, count, seed), held) {}

Recoder::Recoder(const Matrix& mix, const Matrix& held) : coefficients_(mix * held), transform_(mix) {}

}  // namespace regrow
