#include "cli/format.hpp"
#include "cli/shared_options.hpp"
#include "cli/values.hpp"
#include "commands/commands.hpp"
#include "commands/engine.hpp"
#include "commands/outcomes.hpp"
#include "store/format/names.hpp"
#include "store/io/path.hpp"

namespace regrow::cli {
namespace {

Option paths_option() {
  return {"PATH", "", "a store, a node folder or a shard file", Occurs::at_least_once};
}

Outcome encode(const Engine& engine, const Arguments& arguments, Console& console) {
  const Code code(read_code_options(arguments));
  const std::string input = arguments.text("FILE").value();
  const std::string store = arguments.text("STORE").value();
  if (arguments.has("--name")) check_name(*arguments.text("--name"), code.units());
  const EncodeOptions options{.name = arguments.text("--name").value_or(input == "-" ? "" : base_name(input)),
                              .packet_size = arguments.size("--packet-size"),
                              .overwrite = arguments.has("--force"),
                              .run = engine.run_options(arguments, console, "encoding")};
  const auto [file, notes] = engine.encode(code, input, store, options);
  const std::string text = concat("Stored '", file.name, "' (", format_bytes(file.size), ") in ", store,
                                  " as ", counted(std::uint64_t{code.n()} * code.units(), "shard"), " of ",
                                  format_bytes(file.shard_bytes), ": ", describe_code(code), ".\n");
  return with_notes({file_json(file), text}, notes, console);
}

void read_range(const std::string& text, DecodeOptions& options) {
  const std::size_t colon = text.find(':');
  if (colon == std::string::npos) refuse("--range is '", text, "'; it must be OFFSET:LENGTH, such as 1M:64K");
  options.offset = parse_size("--range's offset", text.substr(0, colon));
  options.length = parse_size("--range's length", text.substr(colon + 1));
}

Outcome decode(const Engine& engine, const Arguments& arguments, Console& console) {
  const std::string output = output_path(arguments, console);
  DecodeOptions options{.name = arguments.text("--name").value_or(""),
                        .overwrite = arguments.has("--force"),
                        .run = engine.run_options(arguments, console, "decoding")};
  if (const auto range = arguments.text("--range")) read_range(*range, options);
  const auto [file, notes] = engine.decode(arguments.all("PATH"), output, options);
  const std::uint64_t bytes = std::min(options.length, file.size - options.offset);
  Outcome outcome{file_json(file)};
  outcome.json.set("written_bytes", bytes);
  if (output != "-")
    outcome.text = concat("Restored ", format_bytes(bytes), " of '", file.name, "' to ", output, ".\n");
  return with_notes(std::move(outcome), notes, console);
}

Outcome verify(const Engine& engine, const Arguments& arguments, Console& console) {
  Health health;
  try {
    health = engine.verify(arguments.all("PATH"), engine.run_options(arguments, console, "verifying"));
  } catch (const Error& error) {
    if (error.kind() != ErrorKind::unrecoverable) throw;
    health = {.condition = Condition::unrecoverable, .notes = {error.what()}};  // No shard is left at all.
  }
  return health_outcome(health, console);
}

Outcome repair(const Engine& engine, const Arguments& arguments, Console& console) {
  const bool dry = arguments.has("--dry-run");
  RepairOptions options = read_repair_options(arguments);
  options.dry_run = dry;
  const RepairSummary summary = engine.repair(arguments.text("STORE").value(), options,
                                              engine.run_options(arguments, console, "repairing"));
  return repair_outcome(summary, dry ? RepairStage::planned : RepairStage::done, console);
}

}  // namespace

Command encode_command(const Engine& engine) {
  return {
      .name = "encode",
      .summary = "Spread a file over n nodes, so that any k of them restore it",
      .details =
          "Writes STORE/node-I/NAME.U.shard for each node I and unit U. A store may hold many files. If "
          "the command is stopped, nothing is lost: run it again.",
      .options = Options{{"FILE", "", "the file to store; - is standard input", Occurs::required},
                         {"STORE", "", "a folder, which is made if it is missing", Occurs::required}} +
                 code_options() +
                 Options{{"--name", "NAME",
                          concat("its name in the store (default: the file's own, or '", default_name, "')")},
                         {"--packet-size", "BYTES",
                          "the unit of loss and of repair (default: 64K, less for wide codes)"},
                         {"--force", "", "replace a stored file of the same name"}},
      .examples = {{"Six nodes of two disks each; any four nodes restore the file",
                    engine.launcher(6) + " encode photos.tar store -n 6 -k 4 --units 2"},
                   {"From a pipe",
                    "cat photos.tar | " + engine.launcher(6) + " encode - store -n 6 -k 4 --name copy.tar"}},
      .run = std::bind_front(encode, std::cref(engine))};
}

Command decode_command(const Engine& engine) {
  return {
      .name = "decode",
      .summary = "Restore a file, or a range of it",
      .details =
          "Uses whatever intact packets it finds, and checks the result. An output file appears only once "
          "it is whole. If too little survives it says which bytes are lost; --range still reads the others.",
      .options =
          Options{paths_option()} + output_options("FILE", "where to write") +
          Options{{"--name", "NAME", "which file, if there are several"},
                  {"--range", "OFFSET:LENGTH", "only these bytes, reading only the segments that hold them"}},
      .examples = {{"Restore a file", engine.launcher(6) + " decode store --name photos.tar -o restored.tar"},
                   {"Read 64 KiB from the middle",
                    engine.launcher(6) + " decode store --name photos.tar --range 1M:64K -o part"}},
      .run = std::bind_front(decode, std::cref(engine))};
}

Command verify_command(const Engine& engine) {
  return {
      .name = "verify",
      .summary = "Check every packet, and draw a map of the damage",
      .details =
          "Checks checksums, fingerprints, and that any k nodes can still decode. Nodes that are not under "
          "the given paths count as lost. The exit code is 0 if all is healthy, 1 if it is repairable, and "
          "2 if too little survives.",
      .options = {paths_option()},
      .examples = {{"Check a store", engine.launcher(6) + " verify store"}},
      .run = std::bind_front(verify, std::cref(engine))};
}

Command repair_command(const Engine& engine) {
  return {
      .name = "repair",
      .summary = "Regrow what the nodes of a store have lost, with the least traffic",
      .details =
          "Mends every file of the store, and shows the bytes sent beside Reed-Solomon's. Segments that are "
          "beyond repair are left as they are, the others are mended, and the exit code is 2. If the "
          "command is stopped, nothing is lost: run it again.",
      .options = Options{{"STORE", "", "the folder of node folders", Occurs::required},
                         {"--dry-run", "", "say what would be sent, and write nothing"}} +
                 repair_options(),
      .examples = {{"See what a repair would cost", engine.launcher(6) + " repair store --dry-run"},
                   {"Repair all but node 3, which is away", engine.launcher(6) + " repair store --skip 3"}},
      .run = std::bind_front(repair, std::cref(engine))};
}

}  // namespace regrow::cli
