#pragma once

#include <map>
#include <ostream>
#include <string>
#include <vector>

namespace regrow::bench {

/// What one benchmark published.
struct Cell {
  std::string table;
  std::string row;
  std::string column;
  std::map<std::string, double> counters;

  /// NaN if there is no such counter.
  double operator[](const std::string& name) const;
};

using Results = std::vector<Cell>;

/// An SVG of the GF(2^8) rates.
void write_chart(std::ostream& out, const Results& results, const std::string& machine);

}  // namespace regrow::bench
