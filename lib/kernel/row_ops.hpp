#pragma once

#include <cstddef>
#include <cstdint>
#include <regrow/field.hpp>

namespace regrow {

/// Rows given to add_multiples() are padded to a multiple of this, so that it needs no tail handling.
inline constexpr std::size_t row_block_bytes = 64;

/// The step of Gaussian elimination: for i < count, adds factors[i] * source to the row at rows + i * stride.
/// Rows hold little-endian words, at any alignment; `bytes` is a multiple of row_block_bytes. `source`
/// overlaps no row whose factor is non-zero. Prepares nothing and allocates nothing, so it suits short rows.
using AddMultiples = void (*)(const std::uint8_t* source, std::uint8_t* rows, std::size_t stride,
                              const Element* factors, std::size_t count, std::size_t bytes);

/// The default back end's step for this field.
AddMultiples add_multiples(Field field);

}  // namespace regrow
