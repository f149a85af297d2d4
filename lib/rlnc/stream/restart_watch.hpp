#pragma once

#include <array>

#include "rlnc/stream/rfc8681.hpp"

namespace regrow::rlnc {

/// Tells source packets that are merely late, repeated or stray from those of a sender that has restarted.
///
/// A packet does not name its sender, so the sign of a restart is a *run*: source packets that do not fit the
/// stream but follow each other, with no new packet of the stream between them. The more likely it is that
/// they are only old, the longer the run must be.
class RestartWatch {
 public:
  /// Why a source packet does not fit. The value is how long a run it must end to prove a restart.
  enum class Misfit : unsigned {
    foreign = 2,      ///< It cannot be of this stream.
    unheard = 32,     ///< It is older than all that was heard of this stream.
    stale = 1 << 12,  ///< It may be a late copy.
  };

  /// For a new stream.
  void reset();
  /// For each source packet that is taken. The first few are remembered, as a sender that restarts will most
  /// likely use their numbers again.
  void remember(Position first, const StreamPacket& source);
  /// Whether one of those has a symbol in common with this packet, and is another.
  bool contradicts_opening(Position first, const StreamPacket& source) const;

  void end_run() { run_ = 0; }
  /// Counts the packet, and says whether the sender has restarted.
  bool proves_restart(const StreamPacket& source, Misfit misfit);

 private:
  struct Opening {
    Position first;
    Position last;
    std::uint64_t hash;
  };

  std::array<Opening, 32> opening_{};
  std::size_t opening_count_ = 0;
  unsigned run_ = 0;
  std::uint32_t run_start_ = 0;
  std::uint32_t run_latest_ = 0;
  std::size_t latest_symbols_ = 0;
};

}  // namespace regrow::rlnc
