#pragma once

#include <regrow/code.hpp>

#include "base/wire.hpp"

namespace regrow {

/// 16 bytes: u16 n, k, units, packets, r, lose, beta (0 where unset); u8 field width; u8 flags (1: dense,
/// 2: Jerasure's generator, 4: sampled, 8: layered, 16: Backblaze's generator; the top three bits are the
/// depth less one). A layered code has no beta, and its constant stands there.
///
/// n and k need only 11 bits. The five above n are the low bits of `helpers`, and the five above k its high
/// ones; 0 is unset. A release that knows of no helpers therefore refuses such a code as past its limits.
void write_code(WireWriter& out, const Code& code);
/// Refuses parameters past the limits before any large allocation.
Code read_code(WireReader& in);

/// Each element is one word of the field.
void write_elements(WireWriter& out, Field field, std::span<const Element> elements);
void write_matrix(WireWriter& out, const Matrix& matrix);
/// Allocates only once it has seen that the elements are there.
Matrix read_matrix(WireReader& in, Field field, std::size_t rows, std::size_t columns);

}  // namespace regrow
