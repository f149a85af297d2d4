#include <algorithm>
#include <cerrno>
#include <climits>
#include <cstring>
#include <regrow/tradeoff.hpp>
#include <span>

#include "cli/format.hpp"
#include "cli/shared_options.hpp"
#include "cli/streams.hpp"
#include "cli/values.hpp"
#include "commands/commands.hpp"
#include "commands/tradeoff_plot.hpp"

namespace regrow::cli {
namespace {

using Row = std::vector<std::string>;

/// N:K:R:RHO, and perhaps :D.
TradeoffOptions parse_curve(std::string_view text) {
  std::vector<std::string_view> parts;
  for (std::size_t start = 0; start <= text.size(); start += parts.back().size() + 1) {
    parts.push_back(text.substr(start, text.find(':', start) - start));
  }
  if (parts.size() < 4 || parts.size() > 5) {
    refuse("--compare: '", text, "' is not N:K:R:RHO, such as 12:8:2:1/2, or that with :D for D helpers");
  }
  const auto count = [&](std::size_t part) {
    return static_cast<unsigned>(parse_count("--compare", parts[part], UINT_MAX));
  };
  TradeoffOptions options{count(0), count(1), count(2), parse_fraction("--compare", parts[3])};
  if (parts.size() == 5) options.helpers = count(4);
  return options;
}

std::vector<Tradeoff> read_curves(const Arguments& arguments) {
  std::vector<Tradeoff> curves{Tradeoff({.n = arguments.count("-n").value(),
                                         .k = arguments.count("-k").value(),
                                         .r = arguments.count("-r").value_or(1),
                                         .rho = arguments.fraction("--rho").value_or(Fraction(1, 2)),
                                         .helpers = arguments.count("--helpers")})};
  for (const std::string& text : arguments.all("--compare")) curves.emplace_back(parse_curve(text));
  return curves;
}

/// The point that --storage and --traffic pick; the curve gives the one that is left out.
std::optional<TradeoffPoint> read_point(const Arguments& arguments, const Tradeoff& curve) {
  const std::optional<Fraction> storage = arguments.fraction("--storage");
  const std::optional<Fraction> traffic = arguments.fraction("--traffic");
  if (storage) return TradeoffPoint{*storage, traffic ? *traffic : curve.least_traffic(*storage)};
  if (traffic) return TradeoffPoint{curve.least_storage(*traffic), *traffic};
  return {};
}

/// Nothing, if the code is past the limits of encode.
std::optional<Code> find_code(const TradeoffOptions& curve, const PacketCounts& code) {
  if (code.packets > UINT_MAX || code.beta > UINT_MAX) return {};
  try {
    return Code({.n = curve.n,
                 .k = curve.k,
                 .packets = static_cast<unsigned>(code.packets),
                 .r = curve.r,
                 .lose = static_cast<unsigned>(code.lose),
                 .beta = static_cast<unsigned>(code.beta),
                 .helpers = curve.helpers});
  } catch (const Error&) {
    return {};
  }
}

std::string code_flags(const Tradeoff& curve, const PacketCounts& code) {
  const TradeoffOptions& options = curve.options();
  const std::optional<Code> made = find_code(options, code);
  return concat("-n ", options.n, " -k ", options.k, " --packets ", code.packets, " -r ", options.r,
                " --lose ", code.lose, " --beta ", code.beta,
                options.helpers ? concat(" --helpers ", *options.helpers) : "",
                made && made->too_wide_to_search() ? " --sampled" : "");
}

Json point_json(TradeoffPoint point) {
  return Json::object({{"storage", point.storage.to_string()}, {"traffic", point.traffic.to_string()}});
}

Json code_json(const Tradeoff& curve, TradeoffPoint point) {
  const PacketCounts code = curve.smallest_code(point);
  Json json = point_json(point);
  json.set("packets", code.packets);
  json.set("lose", code.lose);
  json.set("beta", code.beta);
  json.set("source_packets", code.source_packets);
  json.set("flags", code_flags(curve, code));
  if (const std::string caveat = curve.caveat(point); !caveat.empty()) json.set("caveat", with_flags(caveat));
  return json;
}

Json curve_json(const Tradeoff& curve, std::optional<TradeoffPoint> chosen) {
  const auto& [n, k, r, rho, helpers] = curve.options();
  Json corners = Json::array();
  for (const TradeoffPoint& corner : curve.corners()) corners.push(code_json(curve, corner));
  Json json = Json::object({{"n", n}, {"k", k}, {"r", r}, {"rho", rho.to_string()}});
  if (helpers) json.set("helpers", *helpers);
  json.set("corners", std::move(corners));
  json.set("reed_solomon", curve.helpers() >= k ? point_json(curve.reed_solomon()) : Json());
  if (chosen) json.set("point", code_json(curve, *chosen));
  return json;
}

/// The column of helpers is there only if a curve names them, so that older readers find the columns they
/// know.
std::string csv_table(const std::vector<Tradeoff>& curves, std::optional<TradeoffPoint> chosen) {
  const bool with_helpers =
      std::ranges::any_of(curves, [](const Tradeoff& curve) { return curve.options().helpers.has_value(); });
  std::string rows = concat("n,k,r,rho,storage,traffic,packets,lose,beta,source_packets",
                            with_helpers ? ",helpers\n" : "\n");
  for (const Tradeoff& curve : curves) {
    const auto& [n, k, r, rho, helpers] = curve.options();
    for (const TradeoffPoint& point : chosen ? std::vector{*chosen} : curve.corners()) {
      const PacketCounts code = curve.smallest_code(point);
      rows += concat(n, ",", k, ",", r, ",", rho.to_string(), ",", point.storage.to_string(), ",",
                     point.traffic.to_string(), ",", code.packets, ",", code.lose, ",", code.beta, ",",
                     code.source_packets, with_helpers ? concat(",", curve.helpers()) : "", "\n");
    }
    chosen.reset();  // It is a point of the first curve.
  }
  return rows;
}

Row table_row(const std::string& name, TradeoffPoint point, const std::string& flags) {
  return {name,
          point.storage.to_string(),
          format_fixed(point.storage.to_double(), 4),
          point.traffic.to_string(),
          format_fixed(point.traffic.to_double(), 4),
          flags};
}

std::string table(const Tradeoff& curve, std::optional<TradeoffPoint> chosen) {
  const auto& [n, k, r, rho, helpers] = curve.options();
  std::vector<Row> rows{{"", "storage", "", "traffic", "", "flags for encode"}};
  std::string caveats;
  const auto add_code = [&](const std::string& name, TradeoffPoint point) {
    const PacketCounts code = curve.smallest_code(point);
    const bool can_be_made = find_code(curve.options(), code).has_value();
    const char* mark = can_be_made ? "" : "  (past encode's limits)";
    // A long curve has many corners that are past the limits, and the mark says enough of those.
    const std::string flags = code_flags(curve, code);
    const std::string caveat = can_be_made || point == chosen ? with_flags(curve.caveat(point)) : "";
    if (!caveat.empty() && caveats.find(caveat) == std::string::npos) {
      caveats += concat("\nAt storage ", point.storage.to_string(),
                        flags.ends_with("--sampled") ? " without --sampled, " : ", ", caveat, ".\n");
    }
    rows.push_back(table_row(name, point, flags + mark));
  };
  if (curve.helpers() >= k) rows.push_back(table_row("Reed-Solomon", curve.reed_solomon(), ""));
  for (const TradeoffPoint& corner : curve.corners()) {
    const bool first = corner == curve.minimum_storage();
    add_code(first ? "min storage" : corner == curve.minimum_bandwidth() ? "min bandwidth" : "", corner);
  }
  if (chosen) add_code("chosen", *chosen);

  const std::string loss = rho == 0 ? "all" : (Fraction(1) - rho).to_string();
  std::string text =
      concat("Any ", k, " of ", n, " nodes decode. ", format_count(r, "node"), r == 1 ? " loses " : " lose ",
             loss, r == 1 ? " of its" : " of their", " data (rho = ", rho.to_string(), ").",
             helpers ? concat(" Any ", *helpers, " of the others help.") : "",
             "\nStorage per node and traffic per repair are fractions of the file.\n\n",
             format_table(rows, "lrrrr"), caveats);
  if (r > n - k) {
    text += "\nReed-Solomon can lose data to this loss: fewer than k nodes are left whole.\n";
  } else if (curve.helpers() < k) {
    text += "\nReed-Solomon cannot repair with fewer than k helpers.\n";
  }
  if (rho > 0) {
    text += concat("\nThe curve goes on to no traffic at storage ", curve.least_storage(0).to_string(),
                   ", where a node repairs itself.\n");
  }
  return text;
}

void write_file(const std::string& path, const std::string& content, bool overwrite) {
  std::FILE* file = std::fopen(path.c_str(), "wx");
  const bool exists = file == nullptr && errno == EEXIST;
  if (exists && !overwrite) refuse(path, " exists; --force overwrites it");
  if (exists) file = std::fopen(path.c_str(), "w");
  if (file == nullptr) throw Error(ErrorKind::io, concat("cannot create ", path, ": ", std::strerror(errno)));

  const bool written = std::fwrite(content.data(), 1, content.size(), file) == content.size();
  if (std::fclose(file) == 0 && written) return;
  const std::string cause = std::strerror(errno);
  if (!exists) std::remove(path.c_str());
  throw Error(ErrorKind::io, concat("cannot write ", path, ": ", cause));
}

Outcome tradeoff(const Arguments& arguments, Console& console) {
  const bool csv = arguments.has("--csv");
  if (csv && arguments.has("--json")) refuse("--csv and --json cannot both have standard output");
  const std::vector<Tradeoff> curves = read_curves(arguments);
  const std::optional<TradeoffPoint> chosen = read_point(arguments, curves.front());

  Outcome outcome{curve_json(curves.front(), chosen)};
  outcome.text = csv ? csv_table(curves, chosen) : table(curves.front(), chosen);
  Json compared = Json::array();
  for (const Tradeoff& curve : std::span(curves).subspan(1)) {
    compared.push(curve_json(curve, {}));
    if (!csv) outcome.text += "\n" + table(curve, {});
  }
  if (curves.size() > 1) outcome.json.set("compared", std::move(compared));

  if (const std::optional<std::string> path = arguments.text("--svg")) {
    if (names_standard_output(*path)) {
      console.print(plot_tradeoffs(curves));
      console.reserve_stdout();
    } else {
      write_file(claim_output(*path, console), plot_tradeoffs(curves), arguments.has("--force"));
    }
  }
  return outcome;
}

}  // namespace

Command tradeoff_command() {
  return {
      .name = "tradeoff",
      .summary = "Show the least repair traffic for each amount of storage",
      .details =
          "Lists the corners of the cut-set bound, in exact fractions of the file, with the flags that make "
          "the smallest code at each. Between two corners the bound is a straight line.\n"
          "Reed-Solomon is shown at its best: the damaged nodes lost the same stripes and share one "
          "broadcast.",
      .options = shape_options() +
                 Options{
                     {"-r", "R", "nodes damaged at once (default: 1)"},
                     {"--rho", "FRACTION",
                      "the share of its data that each keeps; 0 is a whole node lost (default: 1/2)"},
                     {"--helpers", "D",
                      "how many of the other nodes help, chosen anew in each repair (default: all)"},
                     {"--storage", "FRACTION", "also give the code with this storage and the least traffic"},
                     {"--traffic", "FRACTION", "also give the code with this traffic and the least storage"},
                     {"--compare", "N:K:R:RHO", "add another curve; with :D after it, one for D helpers",
                      Occurs::repeated},
                     {"--csv", "", "print CSV: the corners, or the point that --storage or --traffic picks"},
                     {"--svg", "FILE|-", "draw a plot"},
                     {"--force", "", "overwrite FILE"},
                 },
      .examples = {{"A (14,10) code whose nodes lose one disk in four",
                    "regrow tradeoff -n 14 -k 10 --rho 3/4"},
                   {"The best code that stores 60% of the file on each node",
                    "regrow tradeoff -n 4 -k 2 --storage 60%"},
                   {"Plot the loss of one node against that of two",
                    "regrow tradeoff -n 12 -k 8 --rho 0 --compare 12:8:2:0 --svg plot.svg"}},
      .run = tradeoff};
}

}  // namespace regrow::cli
