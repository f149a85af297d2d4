#pragma once

#include <regrow/matrix.hpp>
#include <regrow/types.hpp>
#include <vector>

#include "base/random.hpp"

// Plain arithmetic that shares no code or table with the library.
namespace regrow::test {

inline constexpr unsigned widths[] = {8, 16, 32};

using Packets = std::vector<Bytes>;

/// Shift and add, one bit at a time.
Element reference_multiply(unsigned width, Element a, Element b);

/// Adds factor * source to target, one word at a time.
void reference_add(unsigned width, Element factor, ByteView source, std::uint8_t* target);

Packets reference_apply(const Matrix& matrix, const Packets& inputs, std::size_t bytes);

/// No element is 0 or 1.
Matrix dense_matrix(Field field, std::size_t rows, std::size_t columns, Random& random);

/// Eight columns, the last all zeros, and rows of every kind: zeros, a copy, a sum, a small block and a tall
/// one.
Matrix mixed_matrix(Field field, Random& random);

Packets random_packets(std::size_t count, std::size_t bytes, Random& random);

std::vector<const std::uint8_t*> inputs_of(const Packets& packets);
std::vector<std::uint8_t*> outputs_of(Packets& packets);

}  // namespace regrow::test
