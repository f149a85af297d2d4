#include "limits.hpp"

#include <algorithm>

#include "compute_loop.hpp"

namespace regrow::bench {

#if defined(REGROW_X86_64)
extern const ComputeLoop ssse3_loop, avx2_loop, avx2_gfni_loop, avx512_loop, avx512_gfni_loop;
#elif defined(REGROW_ARM64)
extern const ComputeLoop neon_loop;
#endif

void add_limits(std::vector<Contender>& contenders, const Job& job, const std::string& backend) {
  const std::vector<const ComputeLoop*> loops = {
#if defined(REGROW_X86_64)
    &ssse3_loop,
    &avx2_loop,
    &avx2_gfni_loop,
    &avx512_loop,
    &avx512_gfni_loop
#elif defined(REGROW_ARM64)
    &neon_loop
#endif
  };
  const Matrix& matrix = job.matrix;
  const std::size_t products =
      job.stripes.size() * job.bytes * matrix.rows() * matrix.columns() * matrix.field().word_bytes();
  for (const ComputeLoop* loop : loops) {
    if (loop->backend != backend) continue;
    contenders.push_back(
        {"compute", [loop, turns = products / loop->products_per_turn] { loop->run(turns); }});
    // Which number of streams the memory serves best depends on the machine.
    for (const std::size_t side_by_side : {2, 8}) {
      contenders.push_back({"memory", [=] {
                              for (const Stripe& stripe : job.stripes) {
                                for (std::size_t first = 0; first < stripe.inputs.size();
                                     first += side_by_side) {
                                  loop->read(&stripe.inputs[first],
                                             std::min(side_by_side, stripe.inputs.size() - first), job.bytes);
                                }
                              }
                            }});
    }
  }
}

}  // namespace regrow::bench
