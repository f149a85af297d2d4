#include "cli/format.hpp"

#include <algorithm>
#include <cstdio>

#include "cli/messages.hpp"

namespace regrow::cli {

std::string format_bytes(std::uint64_t bytes) {
  if (bytes < 1024) return concat(bytes, " B");
  auto amount = static_cast<double>(bytes) / 1024;
  std::size_t prefix = 0;
  for (; amount >= 1023.5; amount /= 1024) ++prefix;
  const int decimals = amount < 9.995 ? 2 : amount < 99.95 ? 1 : 0;
  return concat(format_fixed(amount, decimals), " ", std::string_view("KMGTPE").substr(prefix, 1), "iB");
}

std::string format_fixed(double value, int decimals) {
  std::string text(static_cast<std::size_t>(std::snprintf(nullptr, 0, "%.*f", decimals, value)), '\0');
  std::snprintf(text.data(), text.size() + 1, "%.*f", decimals, value);
  return text;
}

std::string format_count(std::uint64_t count, std::string_view noun) {
  return concat(count, " ", noun, count == 1 ? "" : "s");
}

std::string join(const std::vector<std::string>& parts, std::string_view separator) {
  std::string text;
  for (const std::string& part : parts) {
    if (&part != parts.data()) text += separator;
    text += part;
  }
  return text;
}

std::string format_table(const std::vector<std::vector<std::string>>& rows, std::string_view alignment) {
  std::vector<std::size_t> widths;
  for (const auto& row : rows) {
    widths.resize(std::max(widths.size(), row.size()));
    for (std::size_t i = 0; i < row.size(); ++i) widths[i] = std::max(widths[i], row[i].size());
  }
  std::string text;
  for (const auto& row : rows) {
    std::string line;
    for (std::size_t i = 0; i < row.size(); ++i) {
      const std::string padding(widths[i] - row[i].size(), ' ');
      const bool right = i < alignment.size() && alignment[i] == 'r';
      line += right ? concat(padding, row[i], "  ") : concat(row[i], padding, "  ");
    }
    line.erase(line.find_last_not_of(' ') + 1);
    text += concat(line, "\n");
  }
  return text;
}

}  // namespace regrow::cli
