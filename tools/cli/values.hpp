#pragma once

#include <cstdint>
#include <regrow/fraction.hpp>
#include <string_view>

// Numbers as people type them. Each parser takes the whole text or refuses it, naming `what` and the cause.
namespace regrow::cli {

/// Decimal digits, for a number up to `limit`.
std::uint64_t parse_count(std::string_view what, std::string_view text, std::uint64_t limit);

/// Bytes: 4096, 64K, 64KiB, 1.5M. As in GNU coreutils, K and KiB are 1024 and KB is 1000; case is ignored.
std::uint64_t parse_size(std::string_view what, std::string_view text);

/// 1/2, 0.5 or 50%, exactly.
Fraction parse_fraction(std::string_view what, std::string_view text);

}  // namespace regrow::cli
