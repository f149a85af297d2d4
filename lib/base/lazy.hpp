#pragma once

#include <atomic>
#include <memory>
#include <mutex>

#include "base/cancellation.hpp"

namespace regrow {

/// A value that is made at its first use, by whichever thread comes first.
template <class Value>
class Lazy {
 public:
  template <class Make>
  const Value& get(const Make& make) const {
    if (!ready_.load(std::memory_order_acquire)) {
      // The caller's callback must not run under the lock: it may wait for a thread that wants this value.
      const CancellationScope uninterrupted(nullptr);
      const std::lock_guard lock(mutex_);
      if (!value_) value_ = std::make_unique<const Value>(make());
      ready_.store(true, std::memory_order_release);
    }
    return *value_;
  }

 private:
  // Not std::call_once, which hangs on some platforms once `make` has thrown.
  mutable std::atomic<bool> ready_ = false;
  mutable std::mutex mutex_;
  mutable std::unique_ptr<const Value> value_;
};

}  // namespace regrow
