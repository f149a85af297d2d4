#include "cli/interrupts.hpp"
#include "cli/program.hpp"
#include "commands/commands.hpp"
#include "commands/driver.hpp"

int main(int argc, char** argv) {
  using namespace regrow::cli;
  prepare_process();
  const Driver driver;
  const Program program{
      .name = "regrow",
      .summary = "erasure coding that repairs partial failures with the least traffic",
      .details =
          "regrow spreads a file over n nodes so that any k of them restore it. When nodes lose some or all "
          "of their data, the others send the least that can repair them.\n"
          "A store is a folder that holds STORE/node-I/NAME.U.shard for each node I and unit U. Shards "
          "describe themselves, so there is no manifest to lose.",
      .commands = {encode_command(driver), verify_command(driver), repair_command(driver),
                   decode_command(driver), list_command(), remove_command(), inspect_command(),
                   report_command(), plan_command(), send_command(), rebuild_command(), tradeoff_command(),
                   simulate_command(), info_command()},
      .examples = {{"Store a file on six nodes of two disks",
                    "regrow encode photos.tar store -n 6 -k 4 --units 2"},
                   {"Lose a disk, and regrow it", "rm store/node-2/photos.tar.1.shard; regrow repair store"},
                   {"Restore the file", "regrow decode store -o restored.tar"}},
  };
  const int exit_code = run_program(program, {argv + 1, argv + argc});
  die_if_interrupted();
  return exit_code;
}
