#pragma once

#include <bit>
#include <cstring>

#include "kernel/backend.hpp"
#include "rlnc/stream/rfc8681.hpp"

namespace regrow::rlnc {

/// Room for the latest symbols of a stream, each on a cache line and padded for add_multiples().
class SymbolRing {
 public:
  SymbolRing(std::size_t symbols, std::size_t symbol_size)
      : mask_(std::bit_ceil(symbols) - 1),
        symbol_size_(symbol_size),
        // An odd number of cache lines, so that the symbols of a window do not evict each other.
        stride_(padded_size() | kernel::cache_line),
        first_(storage_.reserve((mask_ + 1) * stride_)) {
    std::memset(first_, 0, (mask_ + 1) * stride_);
  }

  std::size_t padded_size() const { return round_up(symbol_size_, row_block_bytes); }

  std::span<std::uint8_t> operator[](Position position) const {
    return {first_ + (static_cast<std::size_t>(position) & mask_) * stride_, symbol_size_};
  }

 private:
  std::size_t mask_;
  std::size_t symbol_size_;
  std::size_t stride_;
  Buffer storage_;
  std::uint8_t* first_;
};

}  // namespace regrow::rlnc
