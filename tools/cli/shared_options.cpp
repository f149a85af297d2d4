#include "cli/shared_options.hpp"

#include <limits>

#include "cli/format.hpp"
#include "cli/messages.hpp"
#include "cli/values.hpp"

namespace regrow::cli {
namespace {

using Names = std::vector<std::string>;

// Each in the order of its enumeration.
Names layout_names() { return {"interleaved", "dense", "layered"}; }
Names generator_names() { return {"cauchy", "jerasure", "backblaze"}; }
Names method_names() { return {"auto", "explicit", "search", "conventional", "exact"}; }

template <class Enum>
std::optional<Enum> read_enum(const Arguments& arguments, std::string_view option, const Names& names) {
  const std::optional<std::size_t> index = arguments.choice(option, names);
  if (!index) return {};
  return static_cast<Enum>(*index);
}

std::vector<unsigned> read_nodes(const Arguments& arguments, std::string_view option) {
  std::vector<unsigned> nodes;
  for (const std::string& node : arguments.all(option))
    nodes.push_back(static_cast<unsigned>(parse_count(option, node, std::numeric_limits<unsigned>::max())));
  return nodes;
}

}  // namespace

Options shape_options() {
  return {{"-n", "N", "the number of nodes", Occurs::required},
          {"-k", "K", "how many nodes restore the file", Occurs::required}};
}

Options code_options() {
  return shape_options() +
         Options{
             {"--units", "U", "disks of a node, each with an equal share of its packets (default: 1)"},
             {"--packets", "A",
              "packets that a node holds of each segment (default: enough to repair a unit, or half a node, "
              "with the least traffic)"},
             {"--field", "8|16|32", "bits of a field element (default: chosen to suit the code)"},
             {"--layout", join(layout_names(), "|"),
              "interleaved is stripes of an (n, k) Reed-Solomon code; dense is one code over all packets; "
              "layered is rebuilt exactly, with little traffic"},
             {"--depth", "D",
              "implies the layered layout; each step deeper repairs a node with less traffic, in n - k times "
              "as many packets (default: 1)"},
             {"--helpers", "D",
              "how many of the other nodes a repair needs (default: all that are not damaged)"},
             {"-r", "R", "nodes damaged in the loss that the code is designed for (default: 1)"},
             {"--lose", "E", "packets that each of those nodes loses"},
             {"--beta", "B",
              "packets that each other node then sends, which trades storage for traffic; `regrow tradeoff` "
              "lists the best values (default: least storage)"},
             {"--generator", join(generator_names(), "|"),
              "whose parity the interleaved stripes have: cauchy, the default, is ISA-L's; jerasure is "
              "Jerasure's; "
              "backblaze is that of Backblaze, klauspost's library, Solana and Sia"},
             {"--sampled", "", "allow searched repairs of a code that is too wide to verify in full"},
         };
}

CodeOptions read_code_options(const Arguments& arguments) {
  CodeOptions options;
  options.n = arguments.count("-n").value();
  options.k = arguments.count("-k").value();
  options.units = arguments.count("--units").value_or(options.units);
  options.packets = arguments.count("--packets");
  options.field = arguments.count("--field");
  options.layout = read_enum<Layout>(arguments, "--layout", layout_names());
  options.generator = read_enum<Generator>(arguments, "--generator", generator_names());
  options.depth = arguments.count("--depth");
  options.helpers = arguments.count("--helpers");
  options.r = arguments.count("-r").value_or(options.r);
  options.lose = arguments.count("--lose");
  options.beta = arguments.count("--beta");
  options.sampled = arguments.has("--sampled");
  return options;
}

Option method_option() {
  return {"--method", join(method_names(), "|"),
          "auto, the default, is exact for a layered code or a rare loss, and else the cheapest that can be "
          "verified; "
          "search makes "
          "new, verified packets, at the least possible traffic; exact restores the original packets, at the "
          "least traffic that the layout allows; explicit is the exact construction for k = 2; conventional "
          "restores the originals at Reed-Solomon's traffic"};
}

Method read_method(const Arguments& arguments) {
  return read_enum<Method>(arguments, "--method", method_names()).value_or(Method::automatic);
}

Options repair_options() {
  return {method_option(),
          {"--refresh", "", "also turn the packets of searched repairs back into the originals"},
          {"--skip", "I", "leave node I unrepaired, though it may send", Occurs::repeated},
          {"--away", "I", "node I cannot be reached, so it neither sends nor is repaired", Occurs::repeated},
          {"--seed", "S", "seed of the search; the same loss and seed give the same plan (default: 0)"},
          {"--dry-run", "", "say what would be sent and read, and write nothing"}};
}

RepairOptions read_repair_options(const Arguments& arguments) {
  RepairOptions options{.method = read_method(arguments),
                        .refresh = arguments.has("--refresh"),
                        .dry_run = arguments.has("--dry-run")};
  options.skip = read_nodes(arguments, "--skip");
  options.away = read_nodes(arguments, "--away");
  options.seed = arguments.count64("--seed").value_or(options.seed);
  return options;
}

Option store_option() { return {"STORE", "", "the folder of node folders", Occurs::required}; }

Option paths_option() {
  return {"PATH", "", "a store, a node folder or a shard file", Occurs::at_least_once};
}

Options output_options(const std::string& value, const std::string& help) {
  return {{"-o,--output", value, help + "; - is standard output", Occurs::required},
          {"--force", "", "overwrite the output if it exists"}};
}

std::string read_name(const Arguments& arguments) {
  if (arguments.text("--name") == "") refuse("'' cannot be a stored file's name");
  return arguments.text("--name").value_or("");
}

std::string name_of(Layout layout) { return layout_names().at(static_cast<std::size_t>(layout)); }

std::string name_of(Generator generator) { return generator_names().at(static_cast<std::size_t>(generator)); }

std::string name_of(Method method) { return method_names().at(static_cast<std::size_t>(method)); }

}  // namespace regrow::cli
