#pragma once

#include <map>
#include <regrow/rlnc.hpp>
#include <vector>

#include "kernel/reference.hpp"
#include "packets.hpp"

namespace regrow::test {

/// Textbook Gauss-Jordan elimination on sound packets, written from docs/packets.md. It shares no code with
/// the library.
class PlainDecoder {
 public:
  /// Whether the packet raised the rank.
  bool add(ByteView packet);
  /// Empty unless the packets determine it.
  Bytes symbol(std::size_t index) const;

 private:
  Element word(const Bytes& row, std::size_t column) const;
  Element inverse(Element value) const;

  unsigned width_ = 0;
  std::size_t symbols_ = 0;
  std::map<std::size_t, Bytes> rows_;  // Coefficients and payload, by leading column.
};

}  // namespace regrow::test
