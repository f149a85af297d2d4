#include "cli/arguments.hpp"

#include <algorithm>
#include <limits>
#include <numeric>
#include <utility>

#include "cli/format.hpp"
#include "cli/messages.hpp"
#include "cli/option_parser.hpp"
#include "cli/values.hpp"

namespace regrow::cli {
namespace {

std::size_t edit_distance(std::string_view from, std::string_view to) {
  std::vector<std::size_t> row(to.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : from) {
    std::size_t diagonal = row[0]++;
    for (std::size_t i = 1; i < row.size(); ++i) {
      const std::size_t replaced = diagonal + (letter == to[i - 1] ? 0 : 1);
      diagonal = std::exchange(row[i], std::min({replaced, row[i] + 1, row[i - 1] + 1}));
    }
  }
  return row.back();
}

/// The words that are left once the declared options are gone must all be positionals.
std::vector<std::string> positional_words(const Options& options, std::vector<std::string> rest) {
  const auto end_of_options = std::find(rest.begin(), rest.end(), "--");
  for (auto word = rest.begin(); word != end_of_options; ++word) {
    if (word->size() < 2 || word->front() != '-') continue;
    std::vector<std::string> known;
    for (const Option& option : options) known.push_back(option.spellings().back());
    const std::string hint = suggest(word->substr(0, word->find('=')), known);
    refuse("unknown option ", *word, hint.empty() ? " (put -- before a name that starts with a dash)" : hint);
  }
  if (end_of_options != rest.end()) rest.erase(end_of_options);
  return rest;
}

}  // namespace

std::vector<std::string> Option::spellings() const {
  const std::size_t comma = name.find(',');
  if (comma == std::string::npos) return {name};
  return {name.substr(0, comma), name.substr(comma + 1)};
}

Options operator+(Options left, const Options& right) {
  left.insert(left.end(), right.begin(), right.end());
  return left;
}

std::string suggest(std::string_view typed, const std::vector<std::string>& known) {
  std::size_t least = std::min<std::size_t>(typed.size() / 3, 2) + 1;
  std::string hint;
  for (const std::string& name : known) {
    const std::size_t distance = edit_distance(typed, name);
    if (distance >= least) continue;
    least = distance;
    hint = concat("; did you mean ", name, "?");
  }
  return hint;
}

Arguments::Arguments(const Options& options, const std::vector<std::string>& words) {
  ParsedWords parsed = parse_options(options, words);
  for (std::size_t i = 0; i < options.size(); ++i) given_.push_back({options[i], parsed.values[i]});
  take_positionals(positional_words(options, std::move(parsed.rest)));

  for (const auto& [option, values] : given_) {
    const std::string name = option.spellings().front();
    if (option.required() && values.empty()) refuse(name, " is required (", option.help, ")");
    if (!option.repeats() && !option.value.empty() && values.size() > 1) {
      refuse(name, " is given more than once");
    }
  }
}

void Arguments::take_positionals(const std::vector<std::string>& words) {
  auto word = words.begin();
  for (auto& [option, values] : given_) {
    if (!option.positional()) continue;
    for (; word != words.end() && (values.empty() || option.repeats()); ++word) {
      if (word->empty()) refuse(option.name, " is an empty string");
      values.push_back(*word);
    }
  }
  if (word != words.end()) refuse("unexpected argument '", *word, "'");
}

const std::vector<std::string>& Arguments::all(std::string_view name) const {
  for (const auto& [option, values] : given_) {
    for (const std::string& spelling : option.spellings()) {
      if (spelling == name) return values;
    }
  }
  throw std::logic_error(concat("the command does not declare ", name));
}

std::optional<std::string> Arguments::text(std::string_view name) const {
  if (!has(name)) return {};
  return all(name).front();
}

std::optional<unsigned> Arguments::count(std::string_view name) const {
  if (!has(name)) return {};
  return static_cast<unsigned>(parse_count(name, all(name).front(), std::numeric_limits<unsigned>::max()));
}

std::optional<std::uint64_t> Arguments::count64(std::string_view name) const {
  if (!has(name)) return {};
  return parse_count(name, all(name).front(), std::numeric_limits<std::uint64_t>::max());
}

std::optional<std::uint64_t> Arguments::size(std::string_view name) const {
  if (!has(name)) return {};
  return parse_size(name, all(name).front());
}

std::optional<Fraction> Arguments::fraction(std::string_view name) const {
  if (!has(name)) return {};
  return parse_fraction(name, all(name).front());
}

std::optional<std::size_t> Arguments::choice(std::string_view name,
                                             const std::vector<std::string>& choices) const {
  if (!has(name)) return {};
  const std::string& typed = all(name).front();
  const auto found = std::find(choices.begin(), choices.end(), typed);
  if (found == choices.end()) refuse(name, ": '", typed, "' is not one of ", join(choices, ", "));
  return static_cast<std::size_t>(found - choices.begin());
}

}  // namespace regrow::cli
