#pragma once

#include <algorithm>
#include <mutex>
#include <regrow/types.hpp>

#include "base/fail.hpp"

namespace regrow {

/// Counts work for a Progress callback. Threads may share one.
class Meter {
 public:
  explicit Meter(Progress progress) : progress_(std::move(progress)) {}

  void expect(std::uint64_t work) {
    const std::scoped_lock lock(mutex_);
    total_ += work;
  }

  /// Throws ErrorKind::cancelled if the callback says to stop, now or earlier.
  void advance(std::uint64_t work) {
    if (!progress_) return;
    const std::scoped_lock lock(mutex_);
    done_ += work;
    cancelled_ = cancelled_ || !progress_(done_, total_ == 0 ? 0 : std::max(done_, total_));
    if (cancelled_) fail(ErrorKind::cancelled, "cancelled");
  }

 private:
  Progress progress_;
  std::mutex mutex_;
  std::uint64_t done_ = 0;
  std::uint64_t total_ = 0;
  bool cancelled_ = false;
};

}  // namespace regrow
