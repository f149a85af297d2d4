#include "cli/program.hpp"
#include "commands/commands.hpp"

int main(int argc, char** argv) {
  using namespace regrow::cli;
  prepare_process();
  const Program program{
      .name = "regrow",
      .summary = "erasure coding that repairs partial failures with the least traffic",
      .details =
          "regrow spreads a file over n nodes so that any k of them restore it. When nodes lose some or all "
          "of "
          "their data, the others send the least that can mend them.\n"
          "A store is a folder that holds STORE/node-I/NAME.U.shard for each node I and unit U. Shards "
          "describe themselves, so there is no manifest to lose.",
      .commands =
          {
              tradeoff_command(),
              simulate_command(),
              info_command(),
          },
      .examples = {},
  };
  return run_program(program, {argv + 1, argv + argc});
}
