#include "cli/process.hpp"

#include <doctest/doctest.h>
#include <sys/wait.h>

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <sstream>

#include "base/fail.hpp"
#include "support/temporary.hpp"

namespace regrow::test {
namespace {

namespace fs = std::filesystem;

std::string shell_word(const std::string& text) {
  std::string word = "'";
  for (const char letter : text) word += letter == '\'' ? "'\\''" : std::string(1, letter);
  return word + "'";
}

}  // namespace

Sandbox::Sandbox() : root_(quick_temporary_folder() / "regrow-test-XXXXXX") {
  REQUIRE(mkdtemp(root_.data()) != nullptr);
  fs::create_directory(path(""));
}

Sandbox::~Sandbox() {
  std::error_code ignored;
  fs::remove_all(root_, ignored);
}

Finished Sandbox::run(const std::string& line) const {
  const std::string script =
      concat("cd ", shell_word(path("")), " && PATH=", shell_word(fs::path(REGROW_TOOL).parent_path()),
             ":$PATH && (\n", line, "\n) </dev/null >../out 2>../err");
  const int status = std::system(script.c_str());
  return {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status), read("../out"), read("../err")};
}

Finished Sandbox::expect(int exit_code, const std::string& line) const {
  Finished finished = run(line);
  INFO(line, "\nstdout: ", finished.out.substr(0, 2000), "\nstderr: ", finished.err);
  REQUIRE(finished.exit_code == exit_code);
  return finished;
}

void Sandbox::expect_error(int exit_code, const std::string& line, const std::string& words) const {
  const Finished finished = expect(exit_code, line);
  INFO(line, "\nstderr: ", finished.err, "\nwanted: ", words);
  CHECK(contains(finished.err, words));
}

std::string Sandbox::path(const std::string& name) const { return concat(root_, "/work/", name); }

std::string Sandbox::read(const std::string& name) const {
  const std::ifstream file(path(name), std::ios::binary);
  REQUIRE_MESSAGE(file.is_open(), "cannot read ", name);
  std::ostringstream content;
  content << file.rdbuf();
  return content.str();
}

void Sandbox::write(const std::string& name, const std::string& content) const {
  std::ofstream file(path(name), std::ios::binary);
  file << content << std::flush;
  REQUIRE_MESSAGE(file.good(), "cannot write ", name);
}

}  // namespace regrow::test
