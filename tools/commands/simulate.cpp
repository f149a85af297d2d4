#include <regrow/simulation.hpp>

#include "cli/format.hpp"
#include "cli/shared_options.hpp"
#include "commands/commands.hpp"

namespace regrow::cli {
namespace {

// In the order of LossPattern.
std::vector<std::string> pattern_names() { return {"random", "same", "kept"}; }

std::string describe(const Code& code, std::uint64_t rounds, const Simulation& result) {
  const auto traffic = [&](const std::string& name, std::uint64_t packets) {
    const auto count = static_cast<double>(packets);
    return std::vector<std::string>{
        name, std::to_string(packets), format_fixed(count / static_cast<double>(rounds), 3),
        format_fixed(100 * count / static_cast<double>(result.bound_packets), 2) + "%"};
  };
  const unsigned r = code.options().r;
  std::string text = concat(
      "A (", code.n(), ",", code.k(), ") code of ", code.source_packets(), " source packets in GF(2^",
      code.field().width(), "). In each round ", format_count(r, "node"), r == 1 ? " loses " : " lose ",
      code.options().lose.value_or(0), " of ", format_count(code.packets(), "packet"),
      code.options().helpers
          ? concat(", and ", format_count(code.helpers(), "helper"), " drawn at random can send")
          : "",
      ".\n\n");
  text += format_table({{"", "packets", "a round", "of the bound"},
                        traffic("bound", result.bound_packets),
                        traffic("sent", result.sent_packets),
                        traffic("read", result.read_packets),
                        traffic("Reed-Solomon", result.conventional_packets)},
                       "lrrr");
  text += concat("\n", format_count(rounds, "round"), ", ", format_count(result.failures, "failure"),
                 "; the median plan took ", format_fixed(result.plan_ms_median, 3), " ms.\n");
  if (result.failure_probability > 0) {
    const auto odds = static_cast<std::uint64_t>(1 / result.failure_probability);
    text += concat("Ranks were sampled: a round leaves given k nodes unable to decode at most once in ", odds,
                   ".\n");
  }
  return text;
}

Outcome run(const Arguments& arguments, Console& console) {
  const Code code(read_code_options(arguments));
  const std::size_t pattern = arguments.choice("--pattern", pattern_names()).value_or(0);
  const SimulationOptions options{.rounds = arguments.count64("--rounds").value(),
                                  .seed = arguments.count64("--seed").value_or(0),
                                  .pattern = static_cast<LossPattern>(pattern),
                                  .method = read_method(arguments),
                                  .progress = console.progress("simulating", ProgressUnit::items)};
  const Simulation result = simulate(code, options);
  for (const std::string& note : result.notes) console.note(note);
  return {Json::object({{"rounds", options.rounds},
                        {"failures", result.failures},
                        {"sent_packets", result.sent_packets},
                        {"read_packets", result.read_packets},
                        {"bound_packets", result.bound_packets},
                        {"conventional_packets", result.conventional_packets},
                        {"helpers", code.helpers()},
                        {"field", code.field().width()},
                        {"plan_ms_median", result.plan_ms_median},
                        {"pattern", pattern_names()[pattern]},
                        {"guarantee", result.failure_probability > 0 ? "sampled" : "verified"},
                        {"failure_probability", result.failure_probability}}),
          describe(code, options.rounds, result),
          result.failures == 0 ? 0 : static_cast<int>(ErrorKind::unrecoverable)};
}

}  // namespace

Command simulate_command() {
  return {
      .name = "simulate",
      .summary = "Damage and repair a code for many rounds, on coefficients alone",
      .details =
          "In each round R nodes lose E packets each, by default as many as half a node or one unit has, and "
          "are repaired as `regrow repair` would repair them. With --helpers, that many nodes are drawn to "
          "help in each round, and the others are away. No file is needed.\n"
          "A round fails if it cannot be repaired, or if an audit then finds a rank too low. The exit "
          "code is 2 if any did.",
      .options =
          code_options() +
          Options{
              {"--rounds", "COUNT", "how many rounds to run", Occurs::required},
              {"--pattern", join(pattern_names(), "|"),
               "which packets are lost: any (the default), the same each round, or those kept last round"},
              method_option(),
              {"--seed", "S", "the seed of the losses and the plans (default: 0)"}},
      .examples =
          {{"A (14,10) code that loses one disk in four",
            "regrow simulate -n 14 -k 10 --units 4 --rounds 100"},
           {"The paper's Example 1, always losing the packets that were kept",
            "regrow simulate -n 4 -k 3 --packets 2 -r 2 --lose 1 --beta 1 --rounds 1000 --pattern kept"}},
      .run = run};
}

}  // namespace regrow::cli
