#pragma once

#include <cstring>
#include <regrow/transform.hpp>

#include "pages.hpp"
#include "reference.hpp"
#include "support/helpers.hpp"

namespace regrow::test {

/// Pages of which every other one faults when touched.
class GuardedPages {
 public:
  explicit GuardedPages(std::size_t count) : bytes_((2 * count + 1) * page_) {
    start_ = reserve_pages(bytes_);
    REQUIRE(start_ != nullptr);
    for (std::size_t i = 0; i < count; ++i) REQUIRE(open_pages(page(i), page_));
  }
  GuardedPages(const GuardedPages&) = delete;
  GuardedPages& operator=(const GuardedPages&) = delete;
  ~GuardedPages() { release_pages(start_, bytes_); }

  /// `size` bytes that touch the guard before page `index`, or the one after it.
  std::uint8_t* window(std::size_t index, std::size_t size, bool at_end) const {
    return page(index) + (at_end ? page_ - size : 0);
  }

 private:
  std::uint8_t* page(std::size_t index) const { return start_ + (2 * index + 1) * page_; }

  std::size_t page_ = page_bytes();
  std::size_t bytes_;
  std::uint8_t* start_ = nullptr;
};

/// Runs a transform on prefixes of one set of packets, close to guard pages.
class EdgeCheck {
 public:
  static constexpr std::size_t longest = 1100;

  EdgeCheck(const Matrix& matrix, Random& random)
      : data_(random_packets(matrix.columns(), longest, random)),
        expected_(reference_apply(matrix, data_, longest)),
        pages_(matrix.columns() + matrix.rows()),
        inputs_(matrix.columns()),
        outputs_(matrix.rows()) {}

  /// `gap` bytes lie between the first input and its guard; the other packets get other gaps unless it is 0.
  bool passes(const Transform& transform, std::size_t bytes, std::size_t gap, bool at_end) {
    const std::size_t size = bytes + margin;
    const auto offset = [&](std::size_t packet) {
      const std::size_t own_gap = gap * (2 * packet + 1) % 64;
      return at_end ? margin - own_gap : own_gap;
    };
    for (std::size_t i = 0; i < inputs_.size(); ++i) {
      std::uint8_t* input = pages_.window(i, size, at_end) + offset(i);
      std::memcpy(input, data_[i].data(), bytes);
      inputs_[i] = input;
    }
    for (std::size_t i = 0; i < outputs_.size(); ++i) {
      std::uint8_t* window = pages_.window(inputs_.size() + i, size, at_end);
      std::memcpy(window, dirt_.data(), size);
      outputs_[i] = window + offset(i);
    }
    transform.apply(inputs_, outputs_, bytes);
    for (std::size_t i = 0; i < outputs_.size(); ++i) {
      if (std::memcmp(outputs_[i], expected_[i].data(), bytes) != 0 ||
          std::memcmp(outputs_[i] - offset(i), dirt_.data(), offset(i)) != 0 ||
          std::memcmp(outputs_[i] + bytes, dirt_.data(), margin - offset(i)) != 0) {
        return false;
      }
    }
    return true;
  }

 private:
  static constexpr std::size_t margin = 128;

  Packets data_;
  Packets expected_;
  GuardedPages pages_;
  Bytes dirt_ = Bytes(longest + margin, 0xA5);
  std::vector<const std::uint8_t*> inputs_;
  std::vector<std::uint8_t*> outputs_;
};

}  // namespace regrow::test
