#pragma once

#include <regrow/export.h>

#include <functional>
#include <regrow/matrix.hpp>
#include <regrow/types.hpp>
#include <vector>

namespace regrow {

/// Corrects damaged packets of one segment in place, even where too few are whole to decode, by locating the
/// errors inside them. Row i of `coefficients` belongs to packet i; pass every packet at hand, with zeros for
/// bytes that cannot be read. With s spare packets it corrects up to s - 1 that are wrong at the same offset,
/// if their errors are independent, and often s.
///
/// `is_right` is the caller's checksum. It is asked about each packet as it is given, then about each
/// proposed correction, and a packet is overwritten only with bytes that it has accepted. Returns the packets
/// that are still wrong, in rising order.
REGROW_API std::vector<std::size_t> correct_packets(
    const Matrix& coefficients, Outputs packets, std::size_t bytes,
    const std::function<bool(std::size_t packet, ByteView bytes)>& is_right);

}  // namespace regrow
