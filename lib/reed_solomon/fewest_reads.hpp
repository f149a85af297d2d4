#pragma once

#include <optional>
#include <regrow/matrix.hpp>
#include <span>
#include <vector>

namespace regrow {

/// The fewest `survivors` that determine the `lost` buffers of the code with this parity matrix, if those are
/// fewer than `to_beat`. All the survivors together must determine them. The problem is hard in general, so
/// the search has a budget of work, and gives the best that it found within that.
std::optional<std::vector<unsigned>> find_fewer_reads(const Matrix& parity,
                                                      std::span<const unsigned> survivors,
                                                      std::span<const unsigned> lost, std::size_t to_beat);

}  // namespace regrow
