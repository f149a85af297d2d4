#pragma once

#include <regrow/field.hpp>
#include <regrow/types.hpp>

#include "base/buffer.hpp"

namespace regrow {

/// Eight bytes that are linear in a packet over the code's field: the fingerprint of a combination of
/// packets is that combination of their fingerprints. So a table of the source packets' fingerprints checks
/// any coded packet against its coefficients, with no decoding.
using Fingerprint = std::uint64_t;

/// Holds scratch space, so each thread needs its own.
class Fingerprinter {
 public:
  explicit Fingerprinter(Field field) : field_(field) {}

  Fingerprint of(ByteView packet);
  /// Whether `packet` is what its packed `coefficients` say, by the `table` of its segment.
  bool matches(ByteView packet, ByteView coefficients, ByteView table);

 private:
  Field field_;
  Buffer scratch_;
};

}  // namespace regrow
