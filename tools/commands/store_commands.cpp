#include <filesystem>

#include "cli/format.hpp"
#include "cli/shared_options.hpp"
#include "cli/streams.hpp"
#include "cli/values.hpp"
#include "commands/commands.hpp"
#include "commands/driver.hpp"
#include "commands/outcomes.hpp"

namespace regrow::cli {
namespace {

Outcome encode(const Driver& driver, const Arguments& arguments, Console& console) {
  const Code code(read_code_options(arguments));
  const std::string input = arguments.text("FILE").value();
  const std::string store = arguments.text("STORE").value();
  std::string name = read_name(arguments);
  if (name.empty() && input != "-") name = std::filesystem::path(input).filename();
  const EncodeOptions options{.name = name,
                              .packet_size = arguments.size("--packet-size"),
                              .overwrite = arguments.has("--force"),
                              .run = driver.run_options(arguments, console, "encoding")};
  const auto [file, notes] = driver.encode(code, input_path(input), store, options);
  const std::string text = concat("Stored '", file.name, "' (", format_bytes(file.size), ") in ", store,
                                  " as ", format_count(std::uint64_t{code.n()} * code.units(), "shard"),
                                  " of ", format_bytes(file.shard_bytes), ": ", describe_code(code), ".\n");
  return with_notes({file_json(file), text}, notes, console);
}

void read_range(const std::string& text, DecodeOptions& options) {
  const std::size_t colon = text.find(':');
  if (colon == std::string::npos) refuse("--range is '", text, "'; it must be OFFSET:LENGTH, such as 1M:64K");
  options.offset = parse_size("--range's offset", text.substr(0, colon));
  options.length = parse_size("--range's length", text.substr(colon + 1));
}

Outcome decode(const Driver& driver, const Arguments& arguments, Console& console) {
  const std::string output = claim_output(arguments.text("-o").value(), console);
  DecodeOptions options{.name = arguments.text("--name").value_or(""),
                        .overwrite = arguments.has("--force"),
                        .run = driver.run_options(arguments, console, "decoding"),
                        .partial = arguments.has("--partial")};
  if (const auto range = arguments.text("--range")) read_range(*range, options);
  const FileSummary done = driver.decode(arguments.all("PATH"), output, options);
  const std::uint64_t bytes = std::min(options.length, done.file.size - options.offset);
  Outcome outcome{file_json(done.file)};
  outcome.json.set("written_bytes", bytes);
  if (!console.stdout_reserved()) {
    outcome.text = concat(done.lost_ranges.empty() ? "Restored " : "Wrote ", format_bytes(bytes), " of '",
                          done.file.name, "' to ", output,
                          done.lost_ranges.empty() ? ".\n" : ", with zeros for the bytes that are lost.\n");
  }
  return with_loss(with_notes(std::move(outcome), done.notes, console), done.lost_ranges, console);
}

Outcome verify(const Driver& driver, const Arguments& arguments, Console& console) {
  Health health;
  try {
    health = driver.verify(arguments.all("PATH"), read_name(arguments),
                           driver.run_options(arguments, console, "verifying"));
  } catch (const Error& error) {
    if (error.kind() != ErrorKind::unrecoverable) throw;
    health = {.condition = Condition::unrecoverable, .notes = {error.what()}};  // No shard is left at all.
  }
  return health_outcome(health, console);
}

Outcome repair(const Driver& driver, const Arguments& arguments, Console& console) {
  RepairOptions options = read_repair_options(arguments);
  options.quick = arguments.has("--quick");
  options.name = read_name(arguments);
  const RepairSummary summary = driver.repair(arguments.text("STORE").value(), options,
                                              driver.run_options(arguments, console, "repairing"));
  return repair_outcome(summary, options.dry_run ? RepairStage::planned : RepairStage::done, console);
}

}  // namespace

Command encode_command(const Driver& driver) {
  return {
      .name = "encode",
      .summary = "Spread a file over n nodes, so that any k of them restore it",
      .details =
          "Writes STORE/node-I/NAME.U.shard for each node I and unit U. A store may hold many files. If "
          "the command is stopped, nothing is lost: run it again.",
      .options = Options{{"FILE", "", "the file to store; - is standard input", Occurs::required},
                         {"STORE", "", "a folder, which is made if it is missing", Occurs::required}} +
                 code_options() +
                 Options{{"--name", "NAME", "its name in the store (default: the file's own, or 'data')"},
                         {"--packet-size", "BYTES",
                          "the unit of loss and of repair (default: 64K, or what suits a wide or deep code)"},
                         {"--force", "", "replace a stored file of the same name"}},
      .examples = {{"Six nodes of two disks each; any four nodes restore the file",
                    driver.launcher(6) + " encode photos.tar store -n 6 -k 4 --units 2"},
                   {"Plain data, and a lost node rebuilt from 3.25 times its size, the least possible",
                    driver.launcher(14) + " encode photos.tar deep-store -n 14 -k 10 --depth 4"},
                   {"A folder, through tar",
                    "tar -c photos | " + driver.launcher(6) + " encode - store -n 6 -k 4 --name copy.tar"}},
      .run = std::bind_front(encode, std::cref(driver))};
}

Command decode_command(const Driver& driver) {
  return {
      .name = "decode",
      .summary = "Restore a file, or a range of it",
      .details =
          "Uses whatever intact packets it finds, and checks the result. An output file appears only once "
          "it is whole. If too little survives it says which bytes are lost; --range still reads the others, "
          "and so does --partial.",
      .options =
          Options{paths_option()} + output_options("FILE", "where to write") +
          Options{{"--name", "NAME", "which file, if there are several"},
                  {"--range", "OFFSET:LENGTH", "only these bytes, reading only the segments that hold them"},
                  {"--partial", "",
                   "write all that survives, and zeros for the rest; the exit code is 2 if any is lost"}},
      .examples = {{"Restore a file", driver.launcher(6) + " decode store --name photos.tar -o restored.tar"},
                   {"Read 64 KiB from the middle",
                    driver.launcher(6) + " decode store --name photos.tar --range 1M:64K -o part"}},
      .run = std::bind_front(decode, std::cref(driver))};
}

Command verify_command(const Driver& driver) {
  return {
      .name = "verify",
      .summary = "Check every packet, and draw a map of the damage",
      .details =
          "Checks checksums, fingerprints, and that any k nodes can still decode. Nodes that are not under "
          "the given paths count as lost. The exit code is 0 if all is healthy, 1 if it is repairable, and "
          "2 if too little survives.",
      .options = {paths_option(), {"--name", "NAME", "check this file alone"}},
      .examples = {{"Check a store", driver.launcher(6) + " verify store"}},
      .run = std::bind_front(verify, std::cref(driver))};
}

Command repair_command(const Driver& driver) {
  return {
      .name = "repair",
      .summary = "Regrow what the nodes of a store have lost, with the least traffic",
      .details =
          "Repairs every file of the store, and shows the bytes sent and read beside Reed-Solomon's. Bytes "
          "that "
          "are beyond repair are left as they are, all else is repaired, and the exit code is 2. If a node "
          "cannot be written, the others are repaired and the exit code is 4. If the command is stopped, "
          "nothing is lost: run it again.\n"
          "Name a node that cannot be reached with --away, or it counts as lost. If its shards can be read, "
          "the repair is verified against them. If not, the result is only assumed: run repair again when "
          "the node is back.",
      .options =
          Options{store_option(),
                  {"--name", "NAME", "repair this file alone"},
                  {"--quick", "", "trust the packets that are there, and check only those that are read"}} +
          repair_options(),
      .examples = {{"See what a repair would cost", driver.launcher(6) + " repair store --dry-run"},
                   {"Repair all but node 3, which is away", driver.launcher(6) + " repair store --away 3"},
                   {"Regrow a replaced disk without reading the whole store",
                    driver.launcher(6) + " repair store --quick"}},
      .run = std::bind_front(repair, std::cref(driver))};
}

}  // namespace regrow::cli
