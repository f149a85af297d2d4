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

  /// For many packets of one length, which is far quicker than of() if they are short. Each is read at once.
  /// Nothing else may be called between the first add() and finish().
  void add(ByteView packet);
  /// The fingerprints of the packets that were added, in order. Valid until the next call.
  std::span<const Fingerprint> finish();

 private:
  std::uint8_t* batch();
  void fold_batch();

  Field field_;
  Buffer scratch_;
  Buffer batch_;
  std::uint8_t* batch_start_ = nullptr;
  std::size_t waiting_ = 0;       // Packets in the batch,
  std::size_t waiting_size_ = 0;  // each folded down to this many bytes
  unsigned waiting_folds_ = 0;    // by this many folds.
  std::vector<Fingerprint> results_;
  bool finished_ = false;
};

}  // namespace regrow
