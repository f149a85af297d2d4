#include <regrow/store.hpp>

#include "cli/format.hpp"
#include "commands/commands.hpp"
#include "commands/outcomes.hpp"

namespace regrow::cli {
namespace {

std::string describe_coefficients(const std::vector<Element>& coefficients) {
  std::vector<std::string> terms;
  for (std::size_t source = 0; source < coefficients.size(); ++source) {
    const Element factor = coefficients[source];
    if (factor != 0) terms.push_back(concat(factor == 1 ? "" : concat(factor, "*"), "x", source));
  }
  constexpr std::size_t most_terms = 8;
  return terms.size() > most_terms ? concat("a mix of ", terms.size(), " source packets")
                                   : join(terms, " + ");
}

std::string describe_packets(const std::string& path) {
  std::vector<std::vector<std::string>> rows{{"segment", "slot", "offset", "length", "state", "content"}};
  inspect_shard(path, [&](const StoredPacket& packet) {
    rows.push_back({concat(packet.segment), concat(packet.slot), concat(packet.offset), concat(packet.length),
                    packet.ok ? "ok" : "lost", describe_coefficients(packet.coefficients)});
  });
  return format_table(rows, "rrrr");
}

// A deep code's shard has millions of coefficients, so each packet is printed as it comes.
void print_with_packets(Json shard, const std::string& path, Console& console) {
  constexpr std::string_view ending = "]}";
  shard.set("list", Json::array());
  std::string opening = shard.dump();
  opening.resize(opening.size() - ending.size());
  inspect_shard(path, [&](const StoredPacket& packet) {
    console.print(opening.empty() ? "," : std::exchange(opening, {}));
    console.print(Json::object({{"segment", packet.segment},
                                {"slot", packet.slot},
                                {"offset", packet.offset},
                                {"length", packet.length},
                                {"ok", packet.ok},
                                {"coefficients", Json::array(packet.coefficients)}})
                      .dump());
  });
  console.print(concat(opening, ending, "\n"));
}

Outcome inspect(const Arguments& arguments, Console& console) {
  const std::string path = arguments.text("SHARD").value();
  const ShardInfo shard = inspect_shard(path);
  const FileInfo& file = shard.file;
  Outcome outcome{file_json(file),
                  format_table({{"file", concat(file.name, ", ", format_count(file.size, "byte"))},
                                {"shard", concat("node ", shard.node, ", unit ", shard.unit)},
                                {"code", describe_code(file.code)},
                                {"segments", concat(file.segments, ", each of ",
                                                    format_count(file.code.source_packets(), "source packet"),
                                                    " of up to ", format_bytes(file.packet_size))},
                                {"version", concat(shard.version)},
                                {"mark", shard.mark == 0 ? "none" : concat(shard.mark)},
                                {"format", concat(shard.format)}})};
  outcome.json.set("node", shard.node);
  outcome.json.set("unit", shard.unit);
  outcome.json.set("format", shard.format);
  outcome.json.set("version", shard.version);
  outcome.json.set("mark", shard.mark);
  if (!arguments.has("--list-packets")) return outcome;
  outcome.is_printed = arguments.has("--json");
  if (outcome.is_printed) {
    print_with_packets(outcome.json, path, console);
  } else {
    outcome.text += "\n" + describe_packets(path);
  }
  return outcome;
}

}  // namespace

Command inspect_command() {
  return {
      .name = "inspect",
      .summary = "Show what a shard says about itself",
      .details =
          "With --list-packets it also checks each packet, and shows where its payload lies and which source "
          "packets it mixes.",
      .options = {{"SHARD", "", "a shard file", Occurs::required},
                  {"--list-packets", "", "list and check every packet"}},
      .examples = {{"List the packets of one shard",
                    "regrow inspect store/node-4/photos.tar.0.shard --list-packets"}},
      .run = inspect};
}

}  // namespace regrow::cli
