#include "commands/outcomes.hpp"

#include <algorithm>
#include <array>
#include <cstdio>

#include "cli/format.hpp"
#include "cli/shared_options.hpp"

namespace regrow::cli {
namespace {

constexpr std::size_t most_notes_shown = 50;
constexpr std::size_t most_ranges_shown = 20;
constexpr std::uint64_t map_columns = 64;
constexpr unsigned most_whole_nodes_shown = 32;

const char* name_of(Condition condition) {
  return std::array{"healthy", "repairable", "unrecoverable"}.at(static_cast<std::size_t>(condition));
}

Json lost_json(const std::vector<LostRange>& lost) {
  Json list = Json::array();
  for (const LostRange& range : lost) {
    list.push(Json::object({{"name", range.name},
                            {"first_segment", range.first_segment},
                            {"segments", range.segments},
                            {"offset", range.offset},
                            {"length", range.length},
                            {"packets_needed", range.packets_needed}}));
  }
  return list;
}

Json damage_json(const std::vector<Damage>& parts) {
  Json damage = Json::array();
  for (const Damage& part : parts) {
    damage.push(Json::object({{"node", part.node},
                              {"first_segment", part.first_segment},
                              {"segments", part.segments},
                              {"packets", part.packets}}));
  }
  return damage;
}

Json file_health_json(const FileHealth& health) {
  Json json = file_json(health.file);
  json.set("status", name_of(health.condition));
  json.set("lost_packets", health.lost_packets);
  json.set("damage", damage_json(health.damage));
  json.set("weak", damage_json(health.weak));
  json.set("lost_ranges", lost_json(health.lost_ranges));
  return json;
}

/// "2 packets lost", "1 packet weak", "2 packets lost, 1 weak".
std::string describe_damage(std::uint64_t to_replace, std::uint64_t weak) {
  if (weak == to_replace) return format_count(weak, "packet") + " weak";
  return concat(format_count(to_replace - weak, "packet"), " lost",
                weak > 0 ? concat(", ", weak, " weak") : "");
}

/// A row for each node and a column for each segment, or for each run of them in a long file.
std::string damage_map(const FileHealth& health) {
  const Code& code = health.file.code;
  const std::uint64_t segments = health.file.segments;
  const std::string whole(std::min(segments, map_columns), '.');
  const auto paint = [&](std::string& row, std::uint64_t first, std::uint64_t count, char symbol) {
    const auto column = [&](std::uint64_t segment) { return segment * row.size() / segments; };
    for (std::size_t i = column(first); i <= column(first + count - 1); ++i) {
      if (row[i] != '#' || symbol == '~') row[i] = symbol;
    }
  };
  std::vector<std::string> cells(code.n(), whole);
  std::vector<std::uint64_t> lost(code.n());
  for (const Damage& part : health.damage) {
    paint(cells[part.node], part.first_segment, part.segments, part.packets == code.packets() ? '#' : '+');
    lost[part.node] += part.segments * part.packets;
  }
  std::vector<std::uint64_t> weak(code.n());
  for (const Damage& part : health.weak) {
    paint(cells[part.node], part.first_segment, part.segments, '~');
    weak[part.node] += part.segments * part.packets;
  }
  std::vector<std::vector<std::string>> rows;
  for (unsigned node = 0; node < code.n(); ++node) {
    if (lost[node] > 0) {
      rows.push_back({"", concat("node ", node), cells[node], describe_damage(lost[node], weak[node])});
    } else if (code.n() <= most_whole_nodes_shown) {
      rows.push_back({"", concat("node ", node), cells[node]});
    }
  }
  std::string file_row = whole;
  for (const LostRange& range : health.lost_ranges) paint(file_row, range.first_segment, range.segments, 'X');
  if (!health.lost_ranges.empty()) rows.push_back({"", "file", file_row});
  return format_table(rows) + concat("  segments 0 to ", segments - 1,
                                     ":  . whole   + part lost   # all lost   X beyond repair",
                                     health.weak.empty() ? "\n" : "   ~ weak\n");
}

std::string describe_health(const FileHealth& health) {
  std::string text = concat(health.file.name, ": ", name_of(health.condition), "  (",
                            format_bytes(health.file.size), "; ", describe_code(health.file.code), ")\n");
  if (health.lost_packets > 0) text += damage_map(health);
  for (const LostRange& range : health.lost_ranges) text += "  lost: " + range.to_string() + "\n";
  return text;
}

/// "node 2", "nodes 2, 5".
std::string describe_nodes(const std::vector<unsigned>& nodes) {
  std::vector<std::string> numbers;
  numbers.reserve(nodes.size());
  for (const unsigned node : nodes) numbers.push_back(concat(node));
  return concat(nodes.size() == 1 ? "node " : "nodes ", join(numbers, ", "));
}

std::string describe_traffic(const RepairSummary& summary) {
  std::vector<std::vector<std::string>> rows{{"", "", "bytes", "for each byte lost"}};
  const auto add_row = [&](const char* label, std::uint64_t bytes) {
    const double ratio = static_cast<double>(bytes) / static_cast<double>(summary.lost_bytes);
    rows.push_back({"", label, format_bytes(bytes), format_fixed(ratio, 2)});
  };
  add_row("lost", summary.lost_bytes);
  add_row("sent", summary.sent_bytes);
  add_row("read by helpers", summary.read_bytes);
  add_row("Reed-Solomon sends and reads", summary.conventional_bytes);
  add_row("control data", summary.control_bytes);
  if (summary.checked_bytes > 0) add_row("read to find the damage", summary.checked_bytes);
  if (summary.touched_bytes > 0) add_row("all reads, in whole pages", summary.touched_bytes);
  return format_table(rows, "llrr");
}

std::string_view guarantee_of(const RepairSummary& summary) {
  if (!summary.assumed_nodes.empty()) return "assumed";
  if (!summary.lost_ranges.empty()) return "none";
  if (summary.refresh_again || summary.failure_probability >= 1 || !summary.failed_nodes.empty())
    return "decodable";
  return summary.failure_probability > 0 ? "sampled" : "verified";
}

std::string describe_guarantee(const RepairSummary& summary) {
  if (guarantee_of(summary) == "verified")
    return "Verified in full: the new packets weaken no set of k nodes.\n";
  if (summary.refresh_again) return "All nodes together decode, but some k of them may not: refresh again.\n";
  if (summary.failure_probability >= 1)
    return "All nodes together decode, but some k of them may not: repair again.\n";
  if (summary.failure_probability == 0) return "";
  std::array<char, 32> chance{};
  std::snprintf(chance.data(), chance.size(), "%.1e", summary.failure_probability);
  return concat("Sampled: the probability that given k nodes cannot decode is at most ", chance.data(),
                ".\n");
}

std::vector<std::string> method_names(const RepairSummary& summary) {
  std::vector<std::string> names;
  names.reserve(summary.methods.size());
  for (const Method method : summary.methods) names.push_back(cli::name_of(method));
  return names;
}

std::string describe_repair(const RepairSummary& summary, RepairStage stage) {
  std::vector<unsigned> repaired = summary.mended_nodes;
  std::erase_if(repaired, [&](unsigned node) { return std::ranges::count(summary.failed_nodes, node) > 0; });
  std::string text;
  if (!repaired.empty()) {
    text = concat(stage == RepairStage::done ? "Repaired " : "To repair: ", describe_nodes(repaired));
    text += summary.lost_packets == 0 ? ", with no packet to rebuild.\n"
                                      : concat(", ", format_count(summary.lost_packets, "packet"),
                                               " (method: ", join(method_names(summary), ", "), ").\n",
                                               describe_traffic(summary), describe_guarantee(summary));
  } else if (summary.lost_ranges.empty() && summary.failed_nodes.empty()) {
    text = summary.failure_probability >= 1 ? "Nothing can be repaired now. " + describe_guarantee(summary)
                                            : "Nothing to repair.\n";
  }
  if (!summary.assumed_nodes.empty()) {
    text += concat("Not seen: ", describe_nodes(summary.assumed_nodes),
                   ". The result is assumed, and some sets of k nodes may not decode.\nRun repair again when "
                   "every node is back.\n");
  }
  if (summary.unchecked_bytes == 0) return text;
  return concat(text, "Not checked: ", format_bytes(summary.unchecked_bytes),
                " of packets were trusted and never read. `regrow verify` checks them.\n");
}

/// For a command that did a part of its work: it keeps its summary, and gains an error's keys.
Outcome with_error(Outcome outcome, ErrorKind kind, const std::string& message, Console& console) {
  console.note(message);
  outcome.exit_code = static_cast<int>(kind);
  outcome.json.set("error", message);
  outcome.json.set("exit_code", outcome.exit_code);
  return outcome;
}

}  // namespace

Outcome with_notes(Outcome outcome, const std::vector<std::string>& notes, Console& console) {
  for (std::size_t i = 0; i < notes.size() && i < most_notes_shown; ++i) console.note(notes[i]);
  if (notes.size() > most_notes_shown) {
    console.note(concat("and ", notes.size() - most_notes_shown, " more notes, which --json lists"));
  }
  std::vector<std::string> worded(notes.size());
  std::ranges::transform(notes, worded.begin(), with_flags);
  outcome.json.set("notes", Json::array(worded));
  return outcome;
}

Outcome with_loss(Outcome outcome, const std::vector<LostRange>& lost, Console& console) {
  outcome.json.set("lost_ranges", lost_json(lost));
  if (lost.empty()) return outcome;
  std::string message = "too little survives; these bytes are lost:";
  for (std::size_t i = 0; i < lost.size() && i < most_ranges_shown; ++i)
    message += "\n  " + lost[i].to_string();
  if (lost.size() > most_ranges_shown) {
    message += concat("\n  and ", lost.size() - most_ranges_shown, " more, which --json lists");
  }
  return with_error(std::move(outcome), ErrorKind::unrecoverable, message, console);
}

Json file_json(const FileInfo& file) {
  const Code& code = file.code;
  const std::optional<Generator> generator = code.options().generator;
  return Json::object({{"name", file.name},
                       {"n", code.n()},
                       {"k", code.k()},
                       {"units", code.units()},
                       {"packets", code.packets()},
                       {"source_packets", code.source_packets()},
                       {"field", code.field().width()},
                       {"layout", cli::name_of(code.layout())},
                       {"generator", generator ? Json(cli::name_of(*generator)) : Json("none")},
                       {"depth", code.depth()},
                       {"helpers", code.helpers()},
                       {"size", file.size},
                       {"packet_size", file.packet_size},
                       {"segments", file.segments},
                       {"shard_bytes", file.shard_bytes}});
}

std::string describe_code(const Code& code) {
  std::string layout = cli::name_of(code.layout());
  if (code.depth() > 1) layout += concat(" at depth ", code.depth());
  const Generator generator = code.options().generator.value_or(Generator::cauchy);
  if (generator != Generator::cauchy) layout += concat(" (", cli::name_of(generator), ")");
  if (code.options().helpers) layout += " for " + format_count(code.helpers(), "helper");
  return concat("(", code.n(), ",", code.k(), "), ", format_count(code.units(), "unit"), " of ",
                format_count(code.packets() / code.units(), "packet"), ", ", layout, ", GF(2^",
                code.field().width(), ")");
}

Outcome health_outcome(const Health& health, Console& console) {
  Json files = Json::array();
  std::string text;
  for (const FileHealth& file : health.files) {
    files.push(file_health_json(file));
    text += describe_health(file);
  }
  const Json json = Json::object(
      {{"status", name_of(health.condition)}, {"lost_packets", health.lost_packets}, {"files", files}});
  return with_notes({json, text, static_cast<int>(health.condition)}, health.notes, console);
}

Outcome repair_outcome(const RepairSummary& summary, RepairStage stage, Console& console) {
  Outcome outcome{Json::object({{"methods", Json::array(method_names(summary))},
                                {"guarantee", std::string(guarantee_of(summary))},
                                {"failure_probability", summary.failure_probability},
                                {"mended_nodes", Json::array(summary.mended_nodes)},
                                {"lost_packets", summary.lost_packets},
                                {"lost_bytes", summary.lost_bytes},
                                {"sent_packets", summary.sent_packets},
                                {"sent_bytes", summary.sent_bytes},
                                {"control_bytes", summary.control_bytes},
                                {"read_bytes", summary.read_bytes},
                                {"conventional_bytes", summary.conventional_bytes},
                                {"checked_bytes", summary.checked_bytes},
                                {"unchecked_bytes", summary.unchecked_bytes},
                                {"touched_bytes", summary.touched_bytes},
                                {"refresh_again", summary.refresh_again},
                                {"assumed_nodes", Json::array(summary.assumed_nodes)},
                                {"failed_nodes", Json::array(summary.failed_nodes)}}),
                  describe_repair(summary, stage)};
  outcome = with_loss(with_notes(std::move(outcome), summary.notes, console), summary.lost_ranges, console);
  if (summary.failed_nodes.empty()) return outcome;
  return with_error(std::move(outcome), ErrorKind::io,
                    concat(describe_nodes(summary.failed_nodes), " could not be repaired; the notes say why"),
                    console);
}

}  // namespace regrow::cli
