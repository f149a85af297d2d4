#pragma once

#include <regrow/transform.hpp>
#include <span>
#include <vector>

#include "kernel/backend.hpp"

namespace regrow {

/// Makes messages that have a few bits, a *symbol*, for each byte of a buffer, and reads them back.
///
/// Kernels move no bits between offsets. So the buffer is cut into the fewest equal runs whose symbols at one
/// offset fill whole bytes, and those bytes go to that offset in the runs of the message. With 4 bits, a
/// message's low nibbles come from the first half of the buffer, and its high nibbles from the second. The
/// symbols of the few bytes that are left over follow at the end. Symbols always fill bytes from the lowest
/// bit. Nothing is checked.
class TracePacking {
 public:
  /// A symbol has from 1 to 7 bits.
  explicit TracePacking(unsigned bits);

  /// The most helpers that rebuild() takes.
  static constexpr std::size_t max_helpers = 255;

  /// For a helper whose bytes `map` takes to symbols.
  Transform sender(const kernel::ByteMap& map, const kernel::Backend& backend) const;
  void send(const Transform& sender, const kernel::ByteMap& map, ByteView buffer,
            std::uint8_t* message) const;

  /// For a buffer that is the sum of what each of `maps` makes of one helper's symbols.
  Transform rebuilder(std::span<const kernel::ByteMap> maps, const kernel::Backend& backend) const;
  void rebuild(const Transform& rebuilder, std::span<const kernel::ByteMap> maps,
               std::span<const ByteView> messages, std::span<std::uint8_t> buffer) const;

 private:
  unsigned bits_;
  unsigned buffer_runs_;
  unsigned message_runs_;
};

}  // namespace regrow
