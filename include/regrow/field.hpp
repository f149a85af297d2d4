#pragma once

#include <regrow/export.h>

#include <cstddef>
#include <cstdint>

namespace regrow {

/// A member of a Field. Addition and subtraction are both `^`.
using Element = std::uint32_t;

/// GF(2^8), GF(2^16) or GF(2^32), under the polynomials 0x11d, 0x1100b and 0x400007. In a packet, elements
/// are little-endian words. A Field is a small value that any thread may use.
class REGROW_API Field {
 public:
  /// `width` is 8, 16 or 32.
  explicit Field(unsigned width);

  unsigned width() const noexcept { return width_; }
  /// Packet lengths are multiples of this.
  std::size_t word_bytes() const noexcept { return width_ / 8; }
  /// The largest element, 2^width - 1.
  // The brackets keep the macro of <windows.h> from taking the name.
  Element(max)() const noexcept { return ~Element{0} >> (32 - width_); }

  /// These throw for an operand above max(), and for a division by zero.
  Element multiply(Element a, Element b) const;
  Element divide(Element a, Element b) const;
  Element inverse(Element a) const;

  bool operator==(const Field&) const = default;

 private:
  unsigned width_;
};

}  // namespace regrow
