#pragma once

#include <cstdint>
#include <optional>
#include <regrow/fraction.hpp>
#include <string>
#include <string_view>
#include <vector>

namespace regrow::cli {

enum class Occurs { optional, required, repeated, at_least_once };

/// An option, or with a name such as "FILE" a positional argument. Only the last positional may repeat.
struct Option {
  std::string name;   ///< "-n", "--units", "-o,--output" or "FILE". Either spelling looks it up.
  std::string value;  ///< What help calls the value. Empty for a flag or a positional.
  std::string help;
  Occurs occurs = Occurs::optional;

  bool positional() const { return !name.starts_with('-'); }
  bool required() const { return occurs == Occurs::required || occurs == Occurs::at_least_once; }
  bool repeats() const { return occurs == Occurs::repeated || occurs == Occurs::at_least_once; }
  std::vector<std::string> spellings() const;
};

using Options = std::vector<Option>;

Options operator+(Options left, const Options& right);

/// What was typed for a command's options. A value that does not parse is refused when it is asked for.
/// Asking for a name that the command does not declare is a bug, and throws std::logic_error.
class Arguments {
 public:
  /// Refuses unknown, missing, surplus and wrongly repeated arguments.
  Arguments(const Options& options, const std::vector<std::string>& words);

  bool has(std::string_view name) const { return !all(name).empty(); }
  const std::vector<std::string>& all(std::string_view name) const;

  std::optional<std::string> text(std::string_view name) const;
  std::optional<unsigned> count(std::string_view name) const;
  std::optional<std::uint64_t> count64(std::string_view name) const;
  std::optional<std::uint64_t> size(std::string_view name) const;
  std::optional<Fraction> fraction(std::string_view name) const;
  /// The index of the value among `choices`.
  std::optional<std::size_t> choice(std::string_view name, const std::vector<std::string>& choices) const;

 private:
  struct Given {
    Option option;
    std::vector<std::string> values;
  };

  void take_positionals(const std::vector<std::string>& words);

  std::vector<Given> given_;
};

/// "; did you mean X?" if one of `known` is a slip of the finger away from `typed`, and else nothing.
std::string suggest(std::string_view typed, const std::vector<std::string>& known);

}  // namespace regrow::cli
