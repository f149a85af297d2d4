#include <fcntl.h>
#include <regrow/version.h>
#include <unistd.h>

#include <cstdlib>
#include <sstream>

#include "base/fail.hpp"
#include "cli/process.hpp"
#include "cli/program.hpp"
#include "support/helpers.hpp"

namespace regrow::test {
namespace {

/// The commands that the overview lists.
std::vector<std::string> command_names(const Sandbox& sandbox) {
  std::istringstream list(
      sandbox.expect(0, R"(regrow --help | sed -n '/^Commands:/,/^$/s/^  \([a-z]\{1,\}\) .*/\1/p')").out);
  std::vector<std::string> names;
  for (std::string name; list >> name;) names.push_back(name);
  REQUIRE(!names.empty());
  return names;
}

TEST_CASE("info names the version and the back ends") {
  const Sandbox sandbox;
  const JsonReader info = sandbox.expect(0, "REGROW_BACKEND=portable regrow --threads 2 info --json").json();
  CHECK(info["version"].text() == REGROW_VERSION);
  CHECK(info["backend"].text() == "portable");
  CHECK(info["backends"].items().back().text() == "portable");
  CHECK(sandbox.expect(0, "regrow --version").out == "regrow " REGROW_VERSION "\n");
}

TEST_CASE("every command has help with examples and a section in the manual") {
  const Sandbox sandbox;
  const std::string manual = sandbox.expect(0, "regrow --manual").out;
  for (const std::string& name : command_names(sandbox)) {
    INFO(name);
    const std::string help = sandbox.expect(0, concat("regrow ", name, " --help")).out;
    CHECK(contains(help, "Examples:"));
    CHECK(contains(help, "--threads T"));
    CHECK(sandbox.expect(0, "regrow help " + name).out == help);
    CHECK(contains(manual, ".SS \\&regrow " + name));
  }
}

TEST_CASE("bad usage exits 3 with the cause") {
  const Sandbox sandbox;
  sandbox.expect_error(3, "regrow", "a command is needed");
  sandbox.expect_error(3, "regrow inf", "did you mean info?");
  sandbox.expect_error(3, "regrow info extra", "unexpected argument 'extra'");
  sandbox.expect_error(3, "regrow info --bogus", "unknown option --bogus");
  sandbox.expect_error(3, "regrow info --threads", "--threads");
  sandbox.expect_error(3, "regrow info --threads -1", "negative");
  sandbox.expect_error(3, "regrow info --threads 100000", "limit");
  sandbox.expect_error(3, "REGROW_BACKEND=abacus regrow info", "abacus");
}

TEST_CASE("with --json an error is one valid object: whatever bytes it quotes") {
  const Finished finished = Sandbox().expect(3, "regrow info --json 'caf\xe9'");
  CHECK(finished.json()["error"].text() == "unexpected argument 'caf\uFFFD'");
  CHECK(finished.json()["exit_code"].number() == 3);
  CHECK(contains(finished.err, "unexpected argument"));
}

TEST_CASE("a failed write to standard output exits 4") {
  const Sandbox sandbox;
  sandbox.expect_error(4, "regrow info >/dev/full", "No space left");
  sandbox.expect_error(4, "regrow info --json >&-", "standard output");
  sandbox.expect_error(4, "ulimit -f 1; regrow --manual >page", "File too large");
  sandbox.expect_error(4, "mkfifo pipe; exec 3<>pipe 4>pipe 3<&-; regrow info >&4", "Broken pipe");
}

/// What a command that reports progress once leaves on `err`, whose other end is `reader`.
std::string progress_shown(int err, int reader) {
  const auto work = [](const cli::Arguments&, cli::Console& console) {
    if (const Progress progress = console.progress("working")) CHECK(progress(1024, 4096));
    console.note("done");
    return cli::Outcome{.text = "discarded\n", .exit_code = 1};
  };
  std::FILE* stream = fdopen(err, "w");
  REQUIRE(stream != nullptr);
  const cli::Program program{"tool", "", "", {{"work", "", "", {}, {}, work}}, {}};
  CHECK(cli::run_program(program, {"work"}, {.out = nullptr, .err = stream}) == 1);
  std::string shown;
  for (char letter = 0; !shown.ends_with('\n') && read(reader, &letter, 1) == 1;) shown += letter;
  std::fclose(stream);
  close(reader);
  return shown;
}

TEST_CASE("progress is drawn on a terminal and not in a pipe") {
  setenv("TERM", "xterm", 1);
  const int terminal = posix_openpt(O_RDWR | O_NOCTTY);
  REQUIRE((terminal >= 0 && grantpt(terminal) == 0 && unlockpt(terminal) == 0));
  CHECK(progress_shown(open(ptsname(terminal), O_WRONLY | O_NOCTTY), terminal) ==
        "\rworking [######..................] 25%  1.00 KiB of 4.00 KiB\x1b[K\r\x1b[Ktool: done\r\n");

  int ends[2];
  REQUIRE(pipe(ends) == 0);
  CHECK(progress_shown(ends[1], ends[0]) == "tool: done\n");
}

}  // namespace
}  // namespace regrow::test
