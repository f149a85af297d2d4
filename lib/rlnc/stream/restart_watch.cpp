#include "rlnc/stream/restart_watch.hpp"

#include <algorithm>

#include "base/hash.hpp"

namespace regrow::rlnc {

void RestartWatch::reset() {
  opening_count_ = 0;
  end_run();
}

void RestartWatch::remember(Position first, const StreamPacket& source) {
  if (opening_count_ == opening_.size()) return;
  opening_[opening_count_++] = {first, first + static_cast<Position>(source.symbols), hash64(source.body)};
}

bool RestartWatch::contradicts_opening(Position first, const StreamPacket& source) const {
  const Position last = first + static_cast<Position>(source.symbols);
  return std::ranges::any_of(std::span(opening_).first(opening_count_), [&](const Opening& known) {
    return known.first < last && first < known.last &&
           (known.first != first || known.hash != hash64(source.body));
  });
}

bool RestartWatch::proves_restart(const StreamPacket& source, Misfit misfit) {
  const Position step = position_of(source.number, run_latest_) - run_latest_;
  // Packets of a run may be lost or swapped, so the next need only be near.
  const Position reach = 64 + static_cast<Position>(latest_symbols_);
  if (run_ == 0 || step > reach || step < -reach) {
    run_ = 1;
    run_start_ = source.number;
  } else if (step != 0) {
    ++run_;
  }
  run_latest_ = source.number;
  latest_symbols_ = source.symbols;
  // A live sender moves forward.
  return run_ >= static_cast<unsigned>(misfit) && position_of(source.number, run_start_) > run_start_;
}

}  // namespace regrow::rlnc
