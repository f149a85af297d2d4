#include "cli/values.hpp"

#include <algorithm>
#include <cctype>
#include <limits>
#include <numeric>
#include <string>

#include "cli/messages.hpp"

namespace regrow::cli {
namespace {

constexpr std::uint64_t largest = std::numeric_limits<std::uint64_t>::max();
constexpr std::uint64_t largest_signed = std::numeric_limits<std::int64_t>::max();

struct Ratio {
  std::uint64_t numerator = 0;
  std::uint64_t denominator = 1;
};

/// One typed value, and how to complain about it.
class Typed {
 public:
  Typed(std::string_view what, std::string_view text, std::string_view expected)
      : what_(what), text_(text), expected_(expected) {
    if (text.size() > 1 && text[0] == '-' && (is_digit(text[1]) || text[1] == '.')) reject("is negative");
  }

  [[noreturn]] void reject(std::string_view cause) const { refuse(what_, ": '", text_, "' ", cause); }
  [[noreturn]] void reject_form() const { reject(concat("is not ", expected_)); }

  std::uint64_t whole(std::string_view digits, std::uint64_t limit) const {
    if (digits.empty() || !std::all_of(digits.begin(), digits.end(), is_digit)) reject_form();
    std::uint64_t value = 0;
    for (const char digit : digits) {
      if (__builtin_mul_overflow(value, 10U, &value) || __builtin_add_overflow(value, digit - '0', &value) ||
          value > limit) {
        reject(concat("is too large; the limit is ", limit));
      }
    }
    return value;
  }

  Ratio decimal(std::string_view number, std::uint64_t limit) const {
    const std::size_t point = number.find('.');
    if (point == std::string_view::npos) return {whole(number, limit), 1};
    const std::string digits = concat(number.substr(0, point), number.substr(point + 1));
    if (digits.size() > std::numeric_limits<std::int64_t>::digits10) reject("has too many digits");
    Ratio ratio{whole(digits, limit), 1};
    for (std::size_t place = point; place < digits.size(); ++place) ratio.denominator *= 10;
    const std::uint64_t common = std::gcd(ratio.numerator, ratio.denominator);
    return {ratio.numerator / common, ratio.denominator / common};
  }

 private:
  static bool is_digit(char letter) { return letter >= '0' && letter <= '9'; }

  std::string_view what_;
  std::string_view text_;
  std::string_view expected_;
};

/// 0 for an unknown unit.
std::uint64_t unit_bytes(std::string unit) {
  for (char& letter : unit) letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
  if (unit.empty() || unit == "b") return 1;
  const std::size_t prefix = std::string_view("kmgtpe").find(unit[0]);
  const std::string rest = unit.substr(1);
  const bool binary = rest.empty() || rest == "i" || rest == "ib";
  if (prefix == std::string_view::npos || (!binary && rest != "b")) return 0;
  std::uint64_t bytes = 1;
  for (std::size_t power = 0; power <= prefix; ++power) bytes *= binary ? 1024 : 1000;
  return bytes;
}

Fraction to_fraction(Ratio ratio) {
  return {static_cast<std::int64_t>(ratio.numerator), static_cast<std::int64_t>(ratio.denominator)};
}

}  // namespace

std::uint64_t parse_count(std::string_view what, std::string_view text, std::uint64_t limit) {
  return Typed(what, text, "a whole number").whole(text, limit);
}

std::uint64_t parse_size(std::string_view what, std::string_view text) {
  const Typed typed(what, text, "a size such as 4096, 64K, 64KiB or 1.5M");
  const std::string_view number = text.substr(0, text.find_first_not_of("0123456789."));
  std::string_view suffix = text.substr(number.size());
  if (suffix.starts_with(' ')) suffix.remove_prefix(1);

  const std::uint64_t unit = unit_bytes(std::string(suffix));
  if (unit == 0) typed.reject_form();
  const Ratio amount = typed.decimal(number, largest);
  if (unit % amount.denominator != 0) typed.reject("is not a whole number of bytes");
  std::uint64_t bytes = 0;
  if (__builtin_mul_overflow(amount.numerator, unit / amount.denominator, &bytes)) {
    typed.reject(concat("is too large; the limit is ", largest));
  }
  return bytes;
}

Fraction parse_fraction(std::string_view what, std::string_view text) {
  const Typed typed(what, text, "a fraction such as 1/2, 0.5 or 50%");
  if (const std::size_t slash = text.find('/'); slash != std::string_view::npos) {
    const Ratio ratio{typed.whole(text.substr(0, slash), largest_signed),
                      typed.whole(text.substr(slash + 1), largest_signed)};
    if (ratio.denominator == 0) typed.reject("divides by zero");
    return to_fraction(ratio);
  }
  const bool percent = text.ends_with('%');
  if (percent) text.remove_suffix(1);
  return to_fraction(typed.decimal(text, largest_signed)) / (percent ? 100 : 1);
}

}  // namespace regrow::cli
