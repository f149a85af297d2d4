#pragma once

#include <atomic>
#include <chrono>
#include <functional>
#include <mutex>
#include <set>

#include "shards/format/stored_file.hpp"

namespace regrow {

/// Gives the time. An empty one turns timing off, as for shards in memory.
using ReadClock = std::function<std::chrono::steady_clock::time_point()>;

/// Remembers which nodes were slow to read, so that spare ones are read in their place for a while. Threads
/// may share one.
class SlowNodes {
 public:
  SlowNodes(const StoredFile& file, ReadClock clock);

  /// Times one read from a node.
  template <class Read>
  auto time(unsigned node, const Read& read) {
    if (!clock_) return read();
    const Time start = clock_();
    const auto result = read();
    if (const Time end = clock_(); end - start > patience_) note(node, start, end);
    return result;
  }
  bool avoids(unsigned node);
  /// Those that have been avoided. Ask once the threads have finished.
  const std::set<unsigned>& avoided() const { return avoided_; }

 private:
  using Time = std::chrono::steady_clock::time_point;

  void note(unsigned node, Time start, Time end);

  ReadClock clock_;
  std::chrono::microseconds patience_;
  unsigned spare_nodes_;
  std::atomic<bool> any_ = false;
  std::mutex mutex_;
  std::vector<Time> slow_until_;  // By node.
  std::set<unsigned> avoided_;
};

}  // namespace regrow
