#include <algorithm>
#include <cmath>

#include "peers.hpp"
#include "results.hpp"

namespace regrow::bench {
namespace {

constexpr int chart_width = 760;
constexpr int plot_left = 56;
constexpr int plot_right = chart_width - 16;
constexpr int header_height = 84;
constexpr int plot_height = 150;
constexpr int panel_height = plot_height + 64;
constexpr int bar_width = 20;

struct Series {
  std::string label;
  const char* speedup;  // The counter that holds regrow's lead over it.
  const char* colour;
};

std::string escaped(const std::string& text) {
  std::string result;
  for (const char letter : text)
    result += letter == '&' ? "&amp;" : letter == '<' ? "&lt;" : std::string(1, letter);
  return result;
}

void add_text(std::ostream& out, int x, int y, const char* style, const std::string& words) {
  out << "<text x='" << x << "' y='" << y << "' " << style << ">" << escaped(words) << "</text>\n";
}

void add_box(std::ostream& out, int x, int y, int across, int down, const char* colour) {
  out << "<rect x='" << x << "' y='" << y << "' width='" << across << "' height='" << down << "' fill='"
      << colour << "'/>\n";
}

double rate_of(const Cell& cell, const Series& series) {
  return series.speedup == nullptr ? cell["rate"] : cell["rate"] / cell[series.speedup];
}

void write_panel(std::ostream& out, int top, const std::string& title, const Results& cells,
                 const std::vector<Series>& series) {
  double fastest = 0;
  for (const Cell& cell : cells) {
    for (const Series& one : series) fastest = std::max(fastest, rate_of(cell, one));
  }
  int tick = 1;
  for (int i = 0; 5 * tick < fastest; ++i) tick = i % 3 == 1 ? tick * 5 / 2 : tick * 2;
  const int ticks = static_cast<int>(fastest / tick) + 1;
  const int base = top + 20 + plot_height;
  const auto height = [&](double rate) {
    return static_cast<int>(std::lround(rate * plot_height / (ticks * tick)));
  };

  add_text(out, plot_left, top + 6, "font-weight='bold'", title);
  for (int i = 0; i <= ticks; ++i) {
    add_box(out, plot_left, base - height(i * tick), plot_right - plot_left, 1, i == 0 ? "#666" : "#e4e4e4");
    add_text(out, plot_left - 8, base - height(i * tick) + 4, "text-anchor='end'", std::to_string(i * tick));
  }
  const int spacing = (plot_right - plot_left) / static_cast<int>(cells.size());
  int middle = plot_left + spacing / 2;
  for (const Cell& cell : cells) {
    int x = middle - static_cast<int>(series.size()) * bar_width / 2;
    for (const Series& one : series) {
      const double rate = rate_of(cell, one);
      add_box(out, x + 1, base - height(rate), bar_width - 2, height(rate), one.colour);
      add_text(out, x + bar_width / 2, base - height(rate) - 3, "text-anchor='middle' font-size='10'",
               std::to_string(std::lround(rate)));
      x += bar_width;
    }
    add_text(out, middle, base + 18, "text-anchor='middle'", cell.row);
    middle += spacing;
  }
}

}  // namespace

void write_chart(std::ostream& out, const Results& results, const std::string& machine) {
  std::vector<Series> series = {{"regrow", nullptr, "#1b7f5c"}};
  if (!isal_version().empty()) series.push_back({isal_version(), "isal", "#e08a1e"});
  series.push_back({"Jerasure", "jerasure", "#8a8fa3"});

  const std::pair<const char*, const char*> wanted[] = {{"64 KiB", "Packets of 64 KiB"},
                                                        {"memory", "Packets far beyond the cache"}};
  std::vector<std::pair<std::string, Results>> panels;
  for (const auto& [column, title] : wanted) {
    Results cells;
    for (const Cell& cell : results) {
      if (cell.table == "w8" && cell.column == column) cells.push_back(cell);
    }
    if (!cells.empty()) panels.emplace_back(title, cells);
  }

  const int height = header_height + static_cast<int>(panels.size()) * panel_height;
  out << "<svg xmlns='http://www.w3.org/2000/svg' width='" << chart_width << "' height='" << height
      << "' viewBox='0 0 " << chart_width << " " << height
      << "' font-family='sans-serif' font-size='12' fill='#222'>\n";
  add_box(out, 0, 0, chart_width, height, "#fff");
  add_text(out, plot_left, 22, "font-size='15' font-weight='bold'",
           "GF(2^8): billions of byte multiply-adds a second, by inputs→outputs");
  add_text(out, plot_left, 40, "fill='#555'", machine);
  int x = plot_left;
  for (const Series& one : series) {
    add_box(out, x, 52, 12, 12, one.colour);
    add_text(out, x + 17, 62, "", one.label);
    x += 120;
  }
  int top = header_height;
  for (const auto& [title, cells] : panels) {
    write_panel(out, top, title, cells, series);
    top += panel_height;
  }
  out << "</svg>\n";
}

}  // namespace regrow::bench
