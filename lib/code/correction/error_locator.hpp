#pragma once

#include <regrow/types.hpp>

#include "matrix/rows.hpp"

namespace regrow {

/// What a run of zeros in a suspect is taken for.
enum class Zeros { data, wiped };

/// Finds which of the `suspects` are wrong at each offset, and takes those errors out of them. Row j of
/// `columns` is suspect j's column of the parity checks that gave the `syndromes`. Offsets with too many
/// errors are left as they are, or on rare occasions made worse, so the caller must check the results.
void remove_errors(const Rows& columns, Inputs syndromes, Outputs suspects, std::size_t bytes, Zeros zeros);

}  // namespace regrow
