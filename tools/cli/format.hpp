#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace regrow::cli {

/// "512 B", "1.50 KiB", "24.0 MiB", "256 GiB".
std::string format_bytes(std::uint64_t bytes);

/// With exactly this many decimals.
std::string format_fixed(double value, int decimals);

/// "1 packet", "3 packets".
std::string format_count(std::uint64_t count, std::string_view noun);

std::string join(const std::vector<std::string>& parts, std::string_view separator);

/// A line for each row, in columns two spaces apart. `alignment` has 'l' or 'r' for each column; columns past
/// its end are 'l'. Rows may differ in length.
std::string format_table(const std::vector<std::vector<std::string>>& rows, std::string_view alignment = "");

}  // namespace regrow::cli
