#pragma once

#include <functional>

#include "results.hpp"

namespace regrow::bench {

using Format = std::function<std::string(const Cell&)>;

struct Column {
  std::string heading;
  std::string table;
  std::string column;
  Format format;
};

/// A dash for NaN.
std::string fixed(double value, int decimals, const char* unit = "");
Format counter(const std::string& name, int decimals, const char* unit = "");
Format percent(const std::string& name);
/// Formats one cell as a figure, with the others after it in brackets.
Format joined(const std::vector<Format>& formats);

/// Prints results as Markdown.
class Tables {
 public:
  Tables(std::ostream& out, const Results& results) : out_(out), results_(results) {}

  const Results& results() const { return results_; }
  /// Prints nothing if none of the columns was measured.
  void print(const std::string& title, const std::string& corner, const std::vector<Column>& columns);
  /// One figure for every cell of a table.
  void print_grid(const std::string& title, const std::string& corner, const std::string& table,
                  const Format& format);
  /// A row of a summary; nothing if no cell has that peer.
  void summarize(const std::string& label, const std::string& table, const std::string& peer,
                 const std::string& column = "");

 private:
  std::ostream& out_;
  const Results& results_;
  bool has_summary_ = false;  // Whether the last thing printed is a row of one.
};

}  // namespace regrow::bench
