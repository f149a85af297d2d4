#include "cli/option_parser.hpp"

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>

#include "cli/messages.hpp"

namespace regrow::cli {

ParsedWords parse_options(const Options& options, const std::vector<std::string>& words) {
  CLI::App app;
  app.set_help_flag();
  // CLI11 would read a positional such as "[a,b]" as a list, so it is not told of positionals.
  app.allow_extras();

  std::vector<CLI::Option*> declared;
  for (const Option& option : options) {
    if (option.positional()) {
      declared.push_back(nullptr);
    } else if (option.value.empty()) {
      declared.push_back(app.add_flag(option.name)->disable_flag_override());
    } else {
      declared.push_back(app.add_option(option.name)->type_name(option.value)->expected(1)->take_all());
    }
  }
  try {
    app.parse(std::vector<std::string>(words.rbegin(), words.rend()));
  } catch (const CLI::ParseError& error) {
    refuse(error.what());
  }

  ParsedWords parsed{.values = {}, .rest = app.remaining()};
  for (const CLI::Option* option : declared) {
    parsed.values.push_back(option != nullptr ? option->results() : std::vector<std::string>());
  }
  return parsed;
}

}  // namespace regrow::cli
