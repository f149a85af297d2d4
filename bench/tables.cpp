#include "tables.hpp"

#include <algorithm>
#include <cmath>
#include <iomanip>
#include <sstream>
#include <utility>

namespace regrow::bench {
namespace {

void add_once(std::vector<std::string>& names, const std::string& name) {
  if (std::ranges::count(names, name) == 0) names.push_back(name);
}

}  // namespace

double Cell::operator[](const std::string& name) const {
  const auto found = counters.find(name);
  return found == counters.end() ? std::nan("") : found->second;
}

std::string fixed(double value, int decimals, const char* unit) {
  if (std::isnan(value)) return "–";
  std::ostringstream text;
  text << std::fixed << std::setprecision(decimals) << value << unit;
  return text.str();
}

Format counter(const std::string& name, int decimals, const char* unit) {
  return [=](const Cell& cell) { return fixed(cell[name], decimals, unit); };
}

Format percent(const std::string& name) {
  return [=](const Cell& cell) { return fixed(100 * cell[name], 0, "%"); };
}

Format joined(const std::vector<Format>& formats) {
  return [=](const Cell& cell) {
    std::string text = formats[0](cell);
    for (std::size_t i = 1; i < formats.size(); ++i) text += (i == 1 ? " (" : ", ") + formats[i](cell);
    return text + ")";
  };
}

void Tables::print(const std::string& title, const std::string& corner, const std::vector<Column>& columns) {
  const auto belongs = [](const Cell& cell, const Column& column) {
    return cell.table == column.table && cell.column == column.column;
  };
  std::vector<std::string> rows;
  for (const Cell& cell : results_) {
    if (std::ranges::any_of(columns, [&](const Column& column) { return belongs(cell, column); }))
      add_once(rows, cell.row);
  }
  if (rows.empty()) return;
  has_summary_ = false;

  out_ << "\n" << title << "\n\n| " << corner << " |";
  for (const Column& column : columns) out_ << " " << column.heading << " |";
  out_ << "\n|---|";
  for (std::size_t i = 0; i < columns.size(); ++i) out_ << "--:|";
  for (const std::string& row : rows) {
    out_ << "\n| " << row << " |";
    for (const Column& column : columns) {
      const auto cell = std::ranges::find_if(
          results_, [&](const Cell& other) { return other.row == row && belongs(other, column); });
      out_ << " " << (cell == results_.end() ? "–" : column.format(*cell)) << " |";
    }
  }
  out_ << "\n";
}

void Tables::print_grid(const std::string& title, const std::string& corner, const std::string& table,
                        const Format& format) {
  std::vector<std::string> names;
  for (const Cell& cell : results_) {
    if (cell.table == table) add_once(names, cell.column);
  }
  std::vector<Column> columns;
  columns.reserve(names.size());
  for (const std::string& name : names) columns.push_back({name, table, name, format});
  print(title, corner, columns);
}

void Tables::summarize(const std::string& label, const std::string& table, const std::string& peer,
                       const std::string& column) {
  std::vector<double> ratios;
  std::string lost;
  double log_sum = 0;
  for (const Cell& cell : results_) {
    if (cell.table != table || std::isnan(cell[peer]) || (!column.empty() && cell.column != column)) continue;
    ratios.push_back(cell[peer]);
    log_sum += std::log(cell[peer]);
    if (cell[peer] < 0.995)
      lost += (lost.empty() ? "" : "; ") + cell.row + (column.empty() ? " " + cell.column : "");
  }
  if (ratios.empty()) return;
  if (!std::exchange(has_summary_, true)) {
    out_ << "\n| speed | geometric mean | least | most | cells where the peer wins "
            "|\n|---|--:|--:|--:|---|\n";
  }
  out_ << "| " << label << " | " << fixed(std::exp(log_sum / static_cast<double>(ratios.size())), 2, "×")
       << " | " << fixed(std::ranges::min(ratios), 2, "×") << " | " << fixed(std::ranges::max(ratios), 2, "×")
       << " | " << (lost.empty() ? "none" : lost) << " |\n";
}

}  // namespace regrow::bench
