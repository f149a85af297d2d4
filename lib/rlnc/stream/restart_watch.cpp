#include "rlnc/stream/restart_watch.hpp"

#include <cstdlib>

#include "base/hash.hpp"

namespace regrow::rlnc {

void RestartWatch::reset() {
  opening_.clear();
  end_run();
}

void RestartWatch::remember(Position first, const StreamPacket& source) {
  if (opening_.size() == opening_packets) return;
  opening_.push_back({first, first + static_cast<Position>(source.symbols), hash64(source.body)});
}

RestartWatch::Misfit RestartWatch::compare_with_opening(Position first, const StreamPacket& source) const {
  const Position last = first + static_cast<Position>(source.symbols);
  for (const Opening& known : opening_) {
    if (known.first >= last || first >= known.last) continue;
    return known.first == first && known.hash == hash64(source.body) ? Misfit::copy : Misfit::foreign;
  }
  return Misfit::stale;
}

bool RestartWatch::proves_restart(const StreamPacket& source, Misfit misfit) {
  const Position step = position_of(source.number, run_latest_) - run_latest_;
  // Packets of a run may be lost or swapped, so the next need only be near.
  if (run_ == 0 || std::abs(step) > 64 + static_cast<Position>(latest_symbols_)) {
    run_ = 1;
    run_start_ = source.number;
    run_kind_ = misfit;
  } else if (step != 0) {
    ++run_;
  }
  // What is known of one packet holds for its whole run.
  if (misfit == Misfit::foreign || misfit == Misfit::copy) run_kind_ = misfit;
  run_latest_ = source.number;
  latest_symbols_ = source.symbols;
  // A live sender moves forward.
  return run_ >= static_cast<unsigned>(run_kind_) && position_of(source.number, run_start_) > run_start_;
}

bool AbandonedStream::may_have_sent(const StreamPacket& packet, Position new_end) const {
  if (packets_left_ == 0) return false;
  const Position past_end = position_of(packet.number, end_) + static_cast<Position>(packet.symbols) - end_;
  if (past_end <= -history_) return false;
  if (!packet.is_source) return past_end <= window_;
  // A source packet holds a true datagram whoever sent it, so it is taken wherever it may be the new
  // sender's.
  return past_end <= 0 && std::abs(position_of(packet.number, new_end) - new_end) > window_;
}

}  // namespace regrow::rlnc
