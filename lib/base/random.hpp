#pragma once

#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

namespace regrow {

/// SplitMix64. The standard library's distributions differ between platforms, and plans must not.
class Random {
 public:
  explicit Random(std::uint64_t seed) : state_(seed) {}

  std::uint64_t next() {
    std::uint64_t bits = state_ += 0x9e3779b97f4a7c15;
    bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9;
    bits = (bits ^ (bits >> 27)) * 0x94d049bb133111eb;
    return bits ^ (bits >> 31);
  }

  /// In [0, limit).
  template <class Number>
  Number below(Number limit) {
    return static_cast<Number>(next() % static_cast<std::uint64_t>(limit));
  }

  template <class Item>
  void shuffle(std::vector<Item>& items) {
    for (std::size_t left = items.size(); left > 1; --left) std::swap(items[left - 1], items[below(left)]);
  }

 private:
  std::uint64_t state_;
};

}  // namespace regrow
