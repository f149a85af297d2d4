#include "store/io/wait_for_lock.hpp"

#include <chrono>
#include <thread>

#include "base/random.hpp"

namespace regrow::folder_store {

Lock wait_for_lock(FileSystem& files, const LockRequest& request, const RunOptions& run, Meter& meter) {
  if (std::optional<Lock> lock = files.try_lock(request)) return *lock;
  if (run.on_wait) {
    const bool one = request.names.size() == 1;
    run.on_wait(concat("waiting for another command that is using ",
                       one ? concat("'", request.names[0], "' in ") : "", request.folders.at(0)));
  }
  constexpr unsigned longest_microseconds = 50'000;
  // The delay is random, so that two commands that gave way to each other do not collide again.
  Random random(std::chrono::steady_clock::now().time_since_epoch().count());
  for (unsigned microseconds = 500;; microseconds = std::min(2 * microseconds, longest_microseconds)) {
    std::this_thread::sleep_for(std::chrono::microseconds(random.below(microseconds)));
    if (std::optional<Lock> lock = files.try_lock(request)) return *lock;
    meter.advance(0);
  }
}

}  // namespace regrow::folder_store
