#include "cli/format.hpp"
#include "cli/shared_options.hpp"
#include "commands/commands.hpp"
#include "commands/engine.hpp"
#include "commands/outcomes.hpp"
#include "store/mend/steps.hpp"

namespace regrow::cli {
namespace {

Option folder_option() { return {"NODE_DIR", "", "the node's folder", Occurs::required}; }
Option plan_option() { return {"--plan", "PLAN", "what `regrow plan` wrote", Occurs::required}; }

RunOptions run_options(const Arguments& arguments, Console& console, const std::string& label) {
  return Engine().run_options(arguments, console, label);
}

/// Reads a report or a plan and parses it, naming the file if that fails.
template <class Parse>
auto load_document(const std::string& path, std::string_view magic, const Parse& parse) {
  const auto source = open_input(path);
  try {
    return parse(read_document(*source, magic));
  } catch (const Error& error) {
    fail(error.kind(), path, ": ", error.what());
  }
}

Plan load_plan(const Arguments& arguments) {
  return load_document(arguments.text("--plan").value(), plan_magic, read_plan);
}

std::unique_ptr<Sink> output_of(const Arguments& arguments, Console& console) {
  return open_output(output_path(arguments, console), arguments.has("--force"));
}

Outcome report(const Arguments& arguments, Console& console) {
  const std::string path = arguments.text("NODE_DIR").value();
  require_folder(disk(), path);
  const auto output = output_of(arguments, console);
  const NodeFolder folder(disk(), path, LockMode::shared);
  const std::vector<NodeScan> scans = scan_folder(folder, run_options(arguments, console, "checking"));
  Notes notes;
  const Bytes bytes = report_folder(folder, scans, notes);
  output->write_bytes(bytes);
  output->commit();
  return with_notes(
      {Json::object({{"files", scans.size()}, {"bytes", bytes.size()}}),
       concat("Reported on ", counted(scans.size(), "file"), " in ", format_bytes(bytes.size()), ".\n")},
      notes, console);
}

Outcome plan(const Arguments& arguments, Console& console) {
  const RepairOptions options = read_repair_options(arguments);
  std::vector<Bytes> reports;
  for (const std::string& path : arguments.all("REPORT")) {
    reports.push_back(load_document(path, report_magic, [](Bytes bytes) {
      read_report(bytes);
      return bytes;
    }));
  }
  const bool dry = arguments.has("--dry-run");
  const auto output = dry ? nullptr : output_of(arguments, console);
  const RunOptions run{thread_count(arguments), console.progress("planning", ProgressUnit::items)};
  const PlannedRepair planned =
      plan_from_reports(std::vector<ByteView>(reports.begin(), reports.end()), options, run);
  if (output) {
    output->write_bytes(planned.plan);
    output->commit();
  }
  return repair_outcome(planned.summary, RepairStage::planned, console);
}

Outcome send(const Arguments& arguments, Console& console) {
  const std::string path = arguments.text("NODE_DIR").value();
  require_folder(disk(), path);
  const Plan plan = load_plan(arguments);
  const auto output = output_of(arguments, console);
  const std::uint64_t bytes = send_from_folder(NodeFolder(disk(), path, LockMode::shared), plan, *output,
                                               run_options(arguments, console, "sending"));
  return {Json::object({{"bytes", bytes}}), concat("Wrote a message of ", format_bytes(bytes), ".\n")};
}

Outcome rebuild(const Arguments& arguments, Console& console) {
  const unsigned node = arguments.count("--node").value();
  const Plan plan = load_plan(arguments);
  const std::vector<Message> messages = open_messages(disk(), arguments.all("MESSAGE"), plan);
  const NodeFolder folder(disk(), arguments.text("NODE_DIR").value(), LockMode::exclusive);
  Notes notes;
  const unsigned files =
      rebuild_folder(folder, node, plan, messages, run_options(arguments, console, "rebuilding"), notes);
  const std::string text = files == 0 ? concat("Node ", node, " needs nothing.\n")
                                      : concat("Mended ", counted(files, "file"), " on node ", node, ".\n");
  return with_notes({Json::object({{"node", node}, {"files", files}}), text}, notes, console);
}

}  // namespace

Command report_command() {
  return {
      .name = "report",
      .summary = "Repair, step 1: say what one node still holds",
      .details =
          "Run it on every node that is there. It checks every packet, and writes a small report that has "
          "coefficients but no data.",
      .options = Options{folder_option()} + output_options("REPORT", "where to write the report"),
      .examples = {{"On each node",
                    "for i in 0 1 2 3 4 5; do regrow report store/node-$i -o report-$i; done"}},
      .run = report};
}

Command plan_command() {
  return {
      .name = "plan",
      .summary = "Repair, step 2: turn the reports into a verified plan",
      .details =
          "Run it anywhere. A node with no report counts as lost. If some segments are beyond repair, the "
          "plan covers the others and the exit code is 2.",
      .options = Options{{"REPORT", "", "what `regrow report` wrote", Occurs::at_least_once}} +
                 output_options("PLAN", "where to write the plan") + repair_options() +
                 Options{{"--dry-run", "", "say what would be sent, and write no plan"}},
      .examples = {{"Plan from all the reports", "regrow plan report-* -o plan"}},
      .run = plan};
}

Command send_command() {
  return {
      .name = "send",
      .summary = "Repair, step 3: write what one node broadcasts",
      .details =
          "Run it on every node that reported, and carry each message to the nodes that are to be mended. "
          "A message may hold no packet. If the node has changed since its report, the plan is refused as "
          "stale.",
      .options =
          Options{folder_option(), plan_option()} + output_options("MESSAGE", "where to write the message"),
      .examples = {{"On each node",
                    "for i in 0 1 2 3 4 5; do regrow send store/node-$i --plan plan -o message-$i; done"}},
      .run = send};
}

Command rebuild_command() {
  return {
      .name = "rebuild",
      .summary = "Repair, step 4: regrow one node from the messages",
      .details =
          "Run it on every node; it does nothing where nothing is lost. Every packet is checked against its "
          "fingerprint before any is written, and the sender of a bad one is named.",
      .options = {folder_option(),
                  {"MESSAGE", "", "what `regrow send` wrote, in any order", Occurs::repeated},
                  {"--node", "I", "which node this is", Occurs::required},
                  plan_option()},
      .examples = {{"On node 2", "regrow rebuild store/node-2 --node 2 --plan plan message-*"}},
      .run = rebuild};
}

}  // namespace regrow::cli
