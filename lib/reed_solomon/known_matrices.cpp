// The parity matrices of well-known codes. Stored data depends on every element of them.
#include <regrow/linear_code.hpp>

#include "base/fail.hpp"
#include "field/scalar.hpp"

namespace regrow {
namespace {

// The non-zero elements of GF(2^8), which are the powers of 2.
constexpr unsigned powers_of_two = 255;

Element two_to_the(unsigned exponent) { return Scalars(Field(8)).power(exponent % powers_of_two); }

void require_data_and_parity(std::string_view code, unsigned n, unsigned k) {
  if (k < 1 || k > n) refuse("k is ", k, "; for ", code, " it must be from 1 to n = ", n);
}

// A row for each of the points from `first` up to `end`, with its first k powers. zfec's points are 0, and
// then the powers of 2.
Matrix powers_of_zfec_points(unsigned first, unsigned end, unsigned k) {
  Matrix powers(Field(8), end - first, k);
  for (unsigned point = first; point < end; ++point) {
    for (unsigned power = 0; power < k; ++power) {
      powers(point - first, power) = point == 0 ? Element{power == 0} : two_to_the((point - 1) * power);
    }
  }
  return powers;
}

}  // namespace

LinearCode LinearCode::vandermonde(unsigned n, unsigned k) {
  require_data_and_parity("ISA-L's Vandermonde matrix", n, k);
  if (k > powers_of_two || n - k > powers_of_two) {
    refuse("ISA-L's Vandermonde matrix repeats itself past 255 data or 255 parity buffers, and this has ", k,
           " and ", n - k);
  }
  Matrix parity(Field(8), n - k, k);
  for (unsigned row = 0; row < n - k; ++row) {
    for (unsigned column = 0; column < k; ++column) parity(row, column) = two_to_the(row * column);
  }
  return LinearCode(parity);
}

LinearCode LinearCode::zfec(unsigned n, unsigned k) {
  if (n > powers_of_two + 1) refuse("n is ", n, "; zfec's limit is 256");
  require_data_and_parity("zfec", n, k);
  return LinearCode(powers_of_zfec_points(k, n, k) * powers_of_zfec_points(0, k, k).inverse());
}

// A row of ones and the global rows make a code in which any k buffers decode. Splitting the ones among the
// groups keeps its distance, as in the pyramid codes of Huang, Chen and Li.
//
// Up to two global rows are the points of the data and their squares, as in Azure's code. They restore every
// loss that any such code can, if no two points of one group have the same sum as two of another, counting 0
// as a point of each. So where they fit, each group takes a different multiple of the subfield GF(16).
LinearCode LinearCode::local(unsigned data, unsigned groups, unsigned global_parities) {
  if (groups < 1 || groups > data) {
    refuse("there are ", groups, " groups; there must be from 1 to one for each of the ", data,
           " data buffers");
  }
  if (data > powers_of_two || global_parities > powers_of_two - data) {
    refuse("a local code has at most 255 data buffers and global parities together, not ", data, " and ",
           global_parities);
  }
  constexpr unsigned subfield_points = 15;
  constexpr unsigned subfield_multiples = powers_of_two / subfield_points;
  const bool fits_subfield = groups <= subfield_multiples && data <= groups * subfield_points;

  const Scalars scalars(Field(8));
  Matrix parity(Field(8), groups + global_parities, data);
  for (unsigned group = 0, buffer = 0; group < groups; ++group) {
    const unsigned members = data / groups + (group < data % groups ? 1 : 0);
    for (unsigned member = 0; member < members; ++member, ++buffer) {
      parity(group, buffer) = 1;
      const unsigned log_of_point = fits_subfield ? group + member * subfield_multiples : buffer;
      for (unsigned row = 0; row < global_parities; ++row) {
        parity(groups + row, buffer) = global_parities <= 2 ? two_to_the(log_of_point * (row + 1))
                                                            : scalars.inverse((data + row) ^ buffer);
      }
    }
  }
  return LinearCode(parity);
}

}  // namespace regrow
