#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <vector>

namespace regrow {

/// `requested`, or for 0 as many as the machine has, as keep `bytes_each` within the memory budget, and as
/// `total_bytes` of work pay for.
unsigned worker_count(unsigned requested, std::uint64_t bytes_each, std::uint64_t total_bytes = UINT64_MAX);

/// One Scratch for each worker, made when that worker first asks for it.
template <class Scratch>
class PerWorker {
 public:
  explicit PerWorker(unsigned workers) : items_(workers) {}

  template <class... Arguments>
  Scratch& get(unsigned worker, const Arguments&... arguments) {
    if (!items_[worker]) items_[worker] = std::make_unique<Scratch>(arguments...);
    return *items_[worker];
  }

 private:
  std::vector<std::unique_ptr<Scratch>> items_;
};

/// Calls `work(worker)` over and over on each of `workers` threads, until it returns false there or throws
/// anywhere. The first exception is rethrown once all have stopped.
void run_workers(unsigned workers, const std::function<bool(unsigned worker)>& work);

/// Calls `work(index, worker)` for each index below `count`; indices start in rising order.
void parallel_for(std::uint64_t count, unsigned workers,
                  const std::function<void(std::uint64_t index, unsigned worker)>& work);

/// Like parallel_for(), but each `prepare` is followed on its thread by `commit`, and the commits happen one
/// at a time, in the order of the indices.
void parallel_in_order(std::uint64_t count, unsigned workers,
                       const std::function<void(std::uint64_t index, unsigned worker)>& prepare,
                       const std::function<void(std::uint64_t index, unsigned worker)>& commit);

}  // namespace regrow
