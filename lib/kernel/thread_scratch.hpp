#pragma once

#include <cstddef>
#include <cstdint>

namespace regrow::kernel {

/// The use, for one call, of memory that this thread keeps until it ends or the library is unloaded. A thread
/// has one at a time.
class ThreadScratch {
 public:
  /// Allocates only when the thread has never asked for as much.
  explicit ThreadScratch(std::size_t bytes);
  ThreadScratch(const ThreadScratch&) = delete;
  ThreadScratch& operator=(const ThreadScratch&) = delete;
  ~ThreadScratch();

  /// On a cache line.
  std::uint8_t* data() const { return data_; }

 private:
  ThreadScratch();

  std::uint8_t* data_ = nullptr;
  void* unkept_ = nullptr;  ///< What a call allocated that came after the library had begun to close.
};

}  // namespace regrow::kernel
