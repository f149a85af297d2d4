#pragma once

#include <chrono>
#include <cstdio>
#include <mutex>
#include <regrow/types.hpp>
#include <string>
#include <string_view>

namespace regrow::cli {

/// A null stream discards what is written to it.
struct Streams {
  std::FILE* out = stdout;
  std::FILE* err = stderr;
};

enum class ProgressUnit { bytes, items };

/// All that a program says goes through here, so that messages and the progress bar never share a line.
/// Notes and progress may come from any thread.
class Console {
 public:
  Console(std::string program, Streams streams);
  Console(const Console&) = delete;
  Console& operator=(const Console&) = delete;
  ~Console();

  /// Writes to standard output, and throws ErrorKind::io if that fails.
  void print(std::string_view text);
  /// Writes "PROGRAM: message" to standard error.
  void note(std::string_view message);
  /// For a command that writes data to standard output: from now on print() goes to standard error.
  void reserve_stdout() { streams_.out = streams_.err; }
  bool stdout_reserved() const { return streams_.out == streams_.err; }

  /// Draws a bar on standard error if that is a terminal; otherwise an empty function. Valid while this
  /// lives.
  Progress progress(std::string label, ProgressUnit unit = ProgressUnit::bytes);

 private:
  void draw_bar(std::string line);
  void clear_bar();

  std::string program_;
  Streams streams_;
  std::mutex writing_;
  bool bar_visible_ = false;
  std::chrono::steady_clock::time_point bar_drawn_;
};

}  // namespace regrow::cli
