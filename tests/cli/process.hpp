#pragma once

#include <string>
#include <vector>

#include "cli/json_reader.hpp"

namespace regrow::test {

struct Finished {
  int exit_code = 0;  ///< 128 plus the signal, for a process that was killed.
  std::string out;
  std::string err;

  /// Throws unless standard output is one JSON value.
  JsonReader json() const { return JsonReader(out); }
};

/// An empty folder to run commands in, removed afterwards.
class Sandbox {
 public:
  Sandbox();
  Sandbox(const Sandbox&) = delete;
  Sandbox& operator=(const Sandbox&) = delete;
  ~Sandbox();

  /// Runs a line of sh in the folder, with the built programs first on PATH and no standard input.
  Finished run(const std::string& line) const;
  /// Like run(), but fails the test, showing what was printed, unless the exit code is the expected one.
  Finished expect(int exit_code, const std::string& line) const;
  /// Like expect(), and standard error must hold `words`.
  void expect_error(int exit_code, const std::string& line, const std::string& words) const;

  std::string path(const std::string& name) const;
  std::string read(const std::string& name) const;
  void write(const std::string& name, const std::string& content) const;

 private:
  std::string root_;
};

inline bool contains(const std::string& text, const std::string& words) {
  return text.find(words) != std::string::npos;
}

}  // namespace regrow::test
