#include <cstdlib>

#include "cli/program.hpp"
#include "commands/commands.hpp"
#include "mpi/cluster_engine.hpp"

namespace regrow::mpi {
namespace {

cli::Program describe_program(const cli::Engine& engine) {
  return {
      .name = "regrow-mpi",
      .summary = "regrow on a cluster, with one MPI rank for each node",
      .details =
          "Start it with mpirun. The commands are those of regrow, but rank I touches only STORE/node-I, "
          "so that folder may be on its own machine. A rank whose folder is empty or missing is a new node.\n"
          "encode reads FILE on the first rank that has it. Rank 0 prints, and writes what decode restores.",
      .commands = {cli::encode_command(engine), cli::verify_command(engine), cli::repair_command(engine),
                   cli::decode_command(engine)},
      .examples = {{"Regrow what six nodes have lost", engine.launcher(6) + " repair store"}}};
}

/// Runs the command without a word, and returns what it would have said on standard error.
Error run_silently(const cli::Program& program, const std::vector<std::string>& words) {
  char* text = nullptr;
  std::size_t size = 0;
  std::FILE* const errors = open_memstream(&text, &size);
  const int exit_code = cli::run_program(program, words, {nullptr, errors});
  if (errors != nullptr) std::fclose(errors);
  std::string said(std::string_view(text, size));
  std::free(text);
  if (exit_code == 0 || said.empty()) return {ErrorKind::invalid, "it was given another command than rank 0"};
  said.pop_back();
  return {static_cast<ErrorKind>(exit_code), said.substr(program.name.size() + 2)};
}

int run(int argc, char** argv) {
  cli::prepare_process();
  // The build makes the manual page, on machines where MPI may not start.
  if (argc == 2 && std::string_view(argv[1]) == "--manual") {
    return cli::run_program(describe_program(ClusterEngine(nullptr)), {argv[1]});
  }
  const World world(argc, argv);
  const ClusterEngine engine(&world);
  const cli::Program program = describe_program(engine);
  const std::vector<std::string> words(argv + 1, argv + argc);
  int exit_code = 0;
  if (world.rank() == 0) {
    exit_code = cli::run_program(program, words);
    engine.leave({ErrorKind::invalid, "rank 0 has stopped"});
  } else {
    engine.leave(run_silently(program, words));
  }
  return world.share(exit_code)[0];
}

}  // namespace
}  // namespace regrow::mpi

int main(int argc, char** argv) { return regrow::mpi::run(argc, argv); }
