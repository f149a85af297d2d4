#pragma once

#include <regrow/matrix.hpp>

// The generator of the paper's explicit construction, which is its Example 2 (section IV).
//
// The paper takes n = 4 nodes, of which any k = 2 decode. It splits the file W into 8 packets and encodes
// them with a (16,8) MDS code, P = W G. Node i stores the packets p(4i-3) to p(4i). A node that loses two of
// its four packets is mended by three broadcasts: see repair/explicit/explicit_16_8_repair.hpp.
//
// Where we depart from it:
//
// - The paper allows any (16,8) MDS code. But the repair leaves the damaged node with two equations in its
//   four packets, and these give every pair of lost packets only if all six of their 2 x 2 minors are
//   non-zero. That depends on G, and fails with ISA-L's Cauchy matrix, on the points 0, 1, 2 ... So we fix a
//   G that serves: systematic, with a Cauchy matrix on the points 2^0 ... 2^15 for its parity.
// - Packets are rows here and columns in the paper, so our matrix is the transpose of its G.
// - The same formula makes every dense code, whatever its size.
namespace regrow {

/// The n - k parity rows of the systematic (n,k) code. Row i, column j is 1 / (2^(k + i) + 2^j), so n is less
/// than the size of the field. Stored data depends on every element.
Matrix explicit_construction_parity(Field field, unsigned n, unsigned k);

}  // namespace regrow
