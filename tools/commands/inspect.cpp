#include "store/inspect.hpp"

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

void add_packets(const std::string& path, const ShardHeader& header, bool as_json, Outcome& outcome) {
  Json list = Json::array();
  std::vector<std::vector<std::string>> rows{{"segment", "slot", "offset", "length", "state", "content"}};
  list_packets(disk(), path, header, [&](const PacketInfo& packet) {
    if (as_json) {
      list.push(Json::object({{"segment", packet.segment},
                              {"slot", packet.slot},
                              {"offset", packet.offset},
                              {"length", packet.length},
                              {"ok", packet.ok},
                              {"coefficients", Json::array(packet.coefficients)}}));
    } else {
      rows.push_back({concat(packet.segment), concat(packet.slot), concat(packet.offset),
                      concat(packet.length), packet.ok ? "ok" : "lost",
                      describe_coefficients(packet.coefficients)});
    }
  });
  outcome.json.set("list", std::move(list));
  outcome.text += "\n" + format_table(rows, "rrrr");
}

Outcome inspect(const Arguments& arguments, Console& /*console*/) {
  const std::string path = arguments.text("SHARD").value();
  const ShardHeader header = require_shard_header(disk(), path);
  const FileInfo file = header.file.info();
  Outcome outcome{file_json(file),
                  format_table({{"file", concat(file.name, ", ", counted(file.size, "byte"))},
                                {"shard", concat("node ", header.node, ", unit ", header.unit)},
                                {"code", describe_code(file.code)},
                                {"segments", concat(file.segments, ", each of ",
                                                    counted(file.code.source_packets(), "source packet"),
                                                    " of up to ", format_bytes(file.packet_size))},
                                {"format", concat(1U)}})};
  outcome.json.set("node", header.node);
  outcome.json.set("unit", header.unit);
  outcome.json.set("format", 1U);
  if (arguments.has("--list-packets")) add_packets(path, header, arguments.has("--json"), outcome);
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
