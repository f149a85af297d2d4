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
  /// What the fingerprint of a packet with these packed `coefficients` must be, by the `table` of its
  /// segment.
  Fingerprint expected(ByteView coefficients, ByteView table) const;

  /// For many packets of one length, which is far quicker than of() if they are short. Each is read at once.
  /// of() may not be called between the first add() and finish().
  void add(ByteView packet);
  /// The fingerprints of the packets that were added, in order. Valid until the next call.
  std::span<const Fingerprint> finish();

 private:
  std::uint8_t* batch();
  std::size_t folded_size() const;
  void fold_batch();
  void fold_again();

  Field field_;
  Buffer scratch_;
  Buffer batch_;
  std::uint8_t* batch_start_ = nullptr;
  std::size_t waiting_ = 0;  // Packets in the batch,
  std::size_t size_ = 0;     // each folded down to this many bytes
  unsigned folds_ = 0;       // by this many folds.
  Bytes folded_;             // The packets that have left the batch, by one fold more.
  std::size_t folded_count_ = 0;
  Bytes refolded_;  // What fold_again() reads.
  std::vector<Fingerprint> results_;
};

}  // namespace regrow
