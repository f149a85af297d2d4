#include <regrow/steps.hpp>

#include "cli/format.hpp"
#include "cli/shared_options.hpp"
#include "cli/streams.hpp"
#include "commands/commands.hpp"
#include "commands/driver.hpp"
#include "commands/outcomes.hpp"

namespace regrow::cli {
namespace {

Option folder_option() { return {"NODE_DIR", "", "the node's folder", Occurs::required}; }
Option plan_option() { return {"--plan", "PLAN", "what `regrow plan` wrote", Occurs::required}; }

steps::Options step_options(const Arguments& arguments, Console& console, const std::string& label) {
  return {.overwrite = arguments.has("--force"), .run = Driver().run_options(arguments, console, label)};
}

std::string plan_file(const Arguments& arguments) { return input_path(arguments.text("--plan").value()); }

Outcome report(const Arguments& arguments, Console& console) {
  const std::string output = claim_output(arguments.text("-o").value(), console);
  steps::Options options = step_options(arguments, console, "checking");
  options.quick = arguments.has("--quick");
  const steps::Summary done = steps::report(arguments.text("NODE_DIR").value(), output, options);
  return with_notes(
      {Json::object({{"files", done.files}, {"bytes", done.bytes}}),
       concat("Reported on ", format_count(done.files, "file"), " in ", format_bytes(done.bytes),
              options.quick ? ". Packets were trusted, and not checked.\n" : ".\n")},
      done.notes, console);
}

Outcome plan(const Arguments& arguments, Console& console) {
  const RepairOptions options = read_repair_options(arguments);
  std::vector<std::string> reports;
  for (const std::string& path : arguments.all("REPORT")) reports.push_back(input_path(path));
  const std::string output = options.dry_run ? "" : claim_output(arguments.text("-o").value(), console);
  const RunOptions run{thread_count(arguments), console.progress("planning", ProgressUnit::items)};
  return repair_outcome(
      steps::plan(reports, output, options, {.overwrite = arguments.has("--force"), .run = run}),
      RepairStage::planned, console);
}

Outcome send(const Arguments& arguments, Console& console) {
  const std::string output = claim_output(arguments.text("-o").value(), console);
  const steps::Summary done = steps::send(arguments.text("NODE_DIR").value(), plan_file(arguments), output,
                                          step_options(arguments, console, "sending"));
  return {Json::object({{"bytes", done.bytes}}),
          concat("Wrote a message of ", format_bytes(done.bytes), ".\n")};
}

Outcome rebuild(const Arguments& arguments, Console& console) {
  const unsigned node = arguments.count("--node").value();
  const steps::Summary done =
      steps::rebuild(arguments.text("NODE_DIR").value(), node, plan_file(arguments), arguments.all("MESSAGE"),
                     {.run = Driver().run_options(arguments, console, "rebuilding")});
  const std::string text =
      done.files == 0 ? concat("Node ", node, " needs nothing.\n")
                      : concat("Repaired ", format_count(done.files, "file"), " on node ", node, ".\n");
  return with_notes({Json::object({{"node", node}, {"files", done.files}}), text}, done.notes, console);
}

}  // namespace

Command report_command() {
  return {
      .name = "report",
      .summary = "Repair, step 1: say what one node still holds",
      .details =
          "Run it on every node that is there. It checks every packet, and writes a small report that has "
          "coefficients but no data.",
      .options = Options{folder_option()} + output_options("REPORT", "where to write the report") +
                 Options{{"--quick", "",
                          "trust the packets that are there; `regrow send` checks those that it reads"}},
      .examples = {{"On each node",
                    "for i in 0 1 2 3 4 5; do regrow report store/node-$i -o report-$i; done"}},
      .run = report};
}

Command plan_command() {
  return {.name = "plan",
          .summary = "Repair, step 2: turn the reports into a verified plan",
          .details =
              "Run it anywhere. A node with no report counts as lost. For a node that cannot be reached, "
              "give --away and its last report; without that report the result is only assumed. If some "
              "segments are beyond repair, the "
              "plan covers the others and the exit code is 2.",
          .options = Options{{"REPORT", "", "what `regrow report` wrote", Occurs::at_least_once}} +
                     output_options("PLAN", "where to write the plan") + repair_options(),
          .examples = {{"Plan from all the reports", "regrow plan report-* -o plan"}},
          .run = plan};
}

Command send_command() {
  return {
      .name = "send",
      .summary = "Repair, step 3: write what one node broadcasts",
      .details =
          "Run it on every node that reported, and carry each message to the nodes that are to be repaired. "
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
