#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <vector>

namespace regrow {

using Bytes = std::vector<std::uint8_t>;
using ByteView = std::span<const std::uint8_t>;

/// Packets of equal length in the caller's buffers, at any alignment.
using Inputs = std::span<const std::uint8_t* const>;
using Outputs = std::span<std::uint8_t* const>;

/// Told how far a long call has come; `total` is 0 while unknown. Return false to cancel: the call then
/// throws ErrorKind::cancelled and loses nothing. Never called twice at once, but from any thread.
using Progress = std::function<bool(std::uint64_t done, std::uint64_t total)>;

}  // namespace regrow
