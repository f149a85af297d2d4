#pragma once

#include <vector>

#include "rlnc/stream/rfc8681.hpp"

namespace regrow::rlnc {

/// Tells source packets that are merely late, repeated or stray from those of a sender that has restarted.
///
/// A packet does not name its sender, so the sign of a restart is a *run*: source packets that do not fit the
/// stream but follow each other, with no new packet of the stream between them. The more likely it is that
/// they are only old, the longer the run must be.
class RestartWatch {
 public:
  /// Why a source packet does not fit. The value is how long a run must be to prove a restart.
  enum class Misfit : unsigned {
    foreign = 2,     ///< It cannot be of this stream.
    unheard = 32,    ///< It is older than all that was heard of this stream.
    stale = 256,     ///< It may be a late copy.
    copy = 1 << 12,  ///< It is one, or else a new sender has the same data.
  };

  RestartWatch() { opening_.reserve(opening_packets); }

  /// For a new stream.
  void reset();
  /// For each source packet that is taken. The first ones are remembered, as a sender that restarts will most
  /// likely use their numbers again.
  void remember(Position first, const StreamPacket& source);
  /// What those say of a stale packet: that it is foreign, a copy, or just stale.
  Misfit compare_with_opening(Position first, const StreamPacket& source) const;

  void end_run() { run_ = 0; }
  /// Counts the packet, and says whether the sender has restarted.
  bool proves_restart(const StreamPacket& source, Misfit misfit);
  /// The number of the run's first packet.
  std::uint32_t run_start() const { return run_start_; }

 private:
  static constexpr std::size_t opening_packets = 512;

  struct Opening {
    Position first;
    Position last;
    std::uint64_t hash;
  };

  std::vector<Opening> opening_;
  unsigned run_ = 0;
  Misfit run_kind_ = Misfit::stale;
  std::uint32_t run_start_ = 0;
  std::uint32_t run_latest_ = 0;
  std::size_t latest_symbols_ = 0;
};

/// The end of a stream whose sender has restarted. Its last packets may still be on their way, and must
/// neither be mixed with the new stream nor look like another restart.
class AbandonedStream {
 public:
  AbandonedStream() = default;
  AbandonedStream(const StreamOptions& options, Position end)
      : end_(end),
        history_(static_cast<Position>(options.history)),
        window_(static_cast<Position>(options.window)),
        packets_left_(64 + options.window) {}

  /// For each source packet of the new stream.
  void fade() { packets_left_ -= packets_left_ != 0 ? 1 : 0; }
  /// `new_end` is where the new stream has come to.
  bool may_have_sent(const StreamPacket& packet, Position new_end) const;

 private:
  Position end_ = 0;
  Position history_ = 0;
  Position window_ = 0;
  std::size_t packets_left_ = 0;
};

}  // namespace regrow::rlnc
