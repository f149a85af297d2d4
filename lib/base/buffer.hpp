#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>

namespace regrow {

/// Scratch bytes on a cache line, which are not cleared and so cost nothing until they are used.
class Buffer {
 public:
  static constexpr std::size_t alignment = 64;

  /// Makes room for `size` bytes; what was there may be lost.
  std::uint8_t* reserve(std::size_t size) {
    if (!storage_ || size > capacity_) {
      storage_.reset();
      storage_ = std::make_unique_for_overwrite<std::uint8_t[]>(size + alignment);
      capacity_ = size;
    }
    return storage_.get() + (-reinterpret_cast<std::uintptr_t>(storage_.get()) & (alignment - 1));
  }

 private:
  std::unique_ptr<std::uint8_t[]> storage_;
  std::size_t capacity_ = 0;
};

constexpr std::uint64_t divide_up(std::uint64_t value, std::uint64_t divisor) {
  return value / divisor + (value % divisor != 0 ? 1 : 0);
}

constexpr std::uint64_t round_up(std::uint64_t value, std::uint64_t step) {
  return divide_up(value, step) * step;
}

}  // namespace regrow
