#pragma once

#include <cstdint>
#include <functional>

namespace regrow {

/// `requested`, or for 0 as many as the machine has and as keep `bytes_each` within the memory budget.
unsigned worker_count(unsigned requested, std::uint64_t bytes_each);

/// Calls `work(worker)` over and over on each of `workers` threads, until it returns false there or throws
/// anywhere. The first exception is rethrown once all have stopped.
void run_workers(unsigned workers, const std::function<bool(unsigned worker)>& work);

/// Calls `work(index, worker)` for each index below `count`; indices start in rising order.
void parallel_for(std::uint64_t count, unsigned workers,
                  const std::function<void(std::uint64_t index, unsigned worker)>& work);

}  // namespace regrow
