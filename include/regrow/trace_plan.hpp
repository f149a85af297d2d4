#pragma once

#include <regrow/export.h>

#include <memory>
#include <regrow/types.hpp>
#include <span>
#include <string>
#include <vector>

namespace regrow {

/// How to rebuild one buffer of a ReedSolomon code, byte for byte, from a few bits of each byte of the
/// others. Each helper calls send(), and the node that lost the buffer calls rebuild(). It serves buffers of
/// any length and alignment. Messages have no checksums. Immutable, so threads may share one; copies are
/// cheap.
class REGROW_API TracePlan {
 public:
  /// Reads what serialize() wrote, in this release or an earlier one. Refuses a plan that is damaged, or
  /// that would not rebuild the buffer of the code that it names.
  static TracePlan deserialize(ByteView bytes);
  /// The plan and its code, versioned and checksummed.
  Bytes serialize() const;

  /// The buffer that it rebuilds.
  unsigned lost() const noexcept;
  /// The buffers that send, in rising order.
  const std::vector<unsigned>& helpers() const noexcept;
  /// How many bits a helper sends for each byte of its buffer.
  unsigned bits() const noexcept;
  /// Whether nothing could be saved, so that k helpers send their buffers as they are.
  bool is_plain() const noexcept;
  /// Why the plan is_plain(); empty if it is not.
  std::string note() const;

  /// The length of each message for buffers of `bytes`: bytes * bits() / 8, rounded up.
  std::size_t message_bytes(std::size_t bytes) const noexcept;
  /// Overwrites `message` with what that helper sends. It must have message_bytes(), and not overlap
  /// `buffer`. Only the first call for a helper allocates.
  void send(unsigned helper, ByteView buffer, std::span<std::uint8_t> message) const;
  /// Overwrites `buffer`, from the message of each of helpers(), in that order. A message's layout depends on
  /// the buffer's length, so that must be exactly the helpers': one that is off by a few may have messages of
  /// the same size, and then gives wrong bytes.
  void rebuild(std::span<const ByteView> messages, std::span<std::uint8_t> buffer) const;

 private:
  friend class ReedSolomon;
  struct Impl;
  explicit TracePlan(std::shared_ptr<const Impl> impl);
  std::shared_ptr<const Impl> impl_;
};

}  // namespace regrow
