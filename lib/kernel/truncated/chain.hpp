#pragma once

#include <vector>

#include "kernel/truncated/kernels.hpp"

namespace regrow::kernel {

/// The straight program of a shape that is not listed, as calls of codelets. Its rows are the inputs, then
/// the outputs, and then spare ones, which hold the terms that pass from one link to another.
struct Chain {
  Chain() = default;
  Chain(CodeShape shape, const StraightKernels& kernels);

  std::vector<Link> links;
  std::size_t spare_rows = 0;
  std::uint64_t work = 0;  ///< Of its links, once they have started.
};

/// The link that sets one row to a multiple of another. The lower of the two is a packet, which it
/// prefetches.
Link scaling_link(std::size_t from, Element factor, std::size_t to, const StraightKernels& kernels);

}  // namespace regrow::kernel
