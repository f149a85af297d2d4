#include "limits.hpp"

#include "compute_loop.hpp"

namespace regrow::bench {

#if defined(REGROW_X86_64)
extern const ComputeLoop ssse3_loop, avx2_loop, avx2_gfni_loop, avx512_loop, avx512_gfni_loop;
#elif defined(REGROW_ARM64)
extern const ComputeLoop neon_loop;
#endif

void add_compute_limit(std::vector<Contender>& contenders, const Job& job, const std::string& backend) {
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
  }
}

}  // namespace regrow::bench
