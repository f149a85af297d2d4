// Built once for each back end, with its flags.
#include "compute_loop.hpp"

#include REGROW_ISA_HEADER

namespace regrow::bench {
namespace {

constexpr std::size_t sum_count = 12;

template <class Isa>
void run(std::size_t turns) {
  typename Isa::Vector sums[sum_count] = {};
  auto map = Isa::zero();
  auto digits = Isa::zero();
  Isa::pin(map);
  // The pin hides that every product is the same.
  const auto product = [&] {
    Isa::pin(digits);
    return Isa::apply(map, digits);
  };
  for (std::size_t turn = 0; turn < turns; ++turn) {
#pragma GCC unroll 24
    for (std::size_t i = 0; i < (Isa::adds_three ? 1 : 2) * sum_count; ++i) {
      auto& sum = sums[i % sum_count];
      if constexpr (Isa::adds_three) {
        sum = Isa::add(sum, product(), product());
      } else {
        sum = Isa::add(sum, product());
      }
      Isa::pin(sum);
    }
  }
}

using Isa = kernel::REGROW_ISA;

}  // namespace

extern const ComputeLoop REGROW_LOOP = {REGROW_BACKEND_NAME, run<Isa>,
                                        2 * sum_count* Isa::bytes / kernel::TableShape<Isa::form, 1>::digits};

}  // namespace regrow::bench
