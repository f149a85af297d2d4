#include "commands/tradeoff_plot.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "cli/format.hpp"
#include "cli/messages.hpp"

namespace regrow::cli {
namespace {

constexpr double plot_left = 72;
constexpr double plot_right = 612;
constexpr double plot_top = 48;
constexpr double plot_bottom = 448;
constexpr double legend_left = plot_right + 24;
constexpr double legend_row = 24;
constexpr double page_width = 880;
constexpr std::size_t most_marked_corners = 40;

// Okabe and Ito's palette, which colour-blind readers can tell apart.
constexpr std::array colours = {"#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"};
constexpr const char* neutral = "#555555";

struct Point {
  double x = 0;
  double y = 0;
};

/// A range widened to round ticks, and its place on the page.
class Axis {
 public:
  Axis(double low, double high, double page_low, double page_high)
      : page_low_(page_low), page_high_(page_high) {
    const double rough = (high - low) / 10;
    const double power = std::pow(10, std::floor(std::log10(rough)));
    step_ = power * (rough <= power ? 1 : rough <= 2 * power ? 2 : rough <= 5 * power ? 5 : 10);
    low_ = std::floor(low / step_) * step_;
    steps_ = static_cast<int>(std::ceil((high - low_) / step_ - 1e-9));
  }

  int steps() const { return steps_; }
  double tick(int index) const { return low_ + index * step_; }
  double high() const { return tick(steps_); }
  double place(double value) const {
    return page_low_ + (value - low_) / (high() - low_) * (page_high_ - page_low_);
  }
  std::string label(int index) const {
    return format_fixed(tick(index), std::max(0, static_cast<int>(std::ceil(-std::log10(step_) - 1e-9))));
  }

 private:
  double page_low_;
  double page_high_;
  double step_;
  double low_;
  int steps_;
};

struct Axes {
  Axis x;
  Axis y;
  Point place(Point value) const { return {x.place(value.x), y.place(value.y)}; }
};

Point plotted(const Tradeoff& curve, TradeoffPoint point) {
  return {point.storage.to_double(), point.traffic.to_double() / curve.options().r};
}

bool reed_solomon_survives(const Tradeoff& curve) { return curve.helpers() >= curve.options().k; }

Axes fit_axes(const std::vector<Tradeoff>& curves) {
  double least = 1;
  Point most;
  for (const Tradeoff& curve : curves) {
    const Point first = plotted(curve, curve.minimum_storage());
    const Point reed_solomon = reed_solomon_survives(curve) ? plotted(curve, curve.reed_solomon()) : first;
    least = std::min(least, reed_solomon.x);
    most.x = std::max(most.x, curve.minimum_bandwidth().storage.to_double());
    most.y = std::max({most.y, first.y, reed_solomon.y});
  }
  const double span = std::max(most.x - least, least / 10);
  return {Axis(std::max(0.0, least - span / 50), least + 1.1 * span, plot_left, plot_right),
          Axis(0, most.y, plot_bottom, plot_top)};
}

/// The corners, and then the rest of the curve as far as `last_storage`.
std::vector<Point> outline(const Tradeoff& curve, double last_storage) {
  std::vector<Point> points;
  for (const TradeoffPoint& corner : curve.corners()) points.push_back(plotted(curve, corner));
  const Point last = points.back();
  if (curve.options().rho == 0) {
    points.push_back({last_storage, last.y});
    return points;
  }
  const double end = curve.least_storage(0).to_double();
  if (end < last_storage) points.push_back({end, 0});
  points.push_back({last_storage, end < last_storage ? 0 : last.y * (end - last_storage) / (end - last.x)});
  return points;
}

std::string number(double value) { return format_fixed(value, 1); }

std::string text(Point at, std::string_view anchor, std::string_view words,
                 std::string_view attributes = "") {
  return concat("<text x='", number(at.x), "' y='", number(at.y), "' text-anchor='", anchor, "'", attributes,
                ">", words, "</text>\n");
}

std::string line(const std::vector<Point>& points, std::string_view colour, int width) {
  std::vector<std::string> pairs;
  pairs.reserve(points.size());
  for (const Point point : points) pairs.push_back(concat(number(point.x), ",", number(point.y)));
  return concat("<polyline points='", join(pairs, " "), "' fill='none' stroke='", colour, "' stroke-width='",
                width, "'/>\n");
}

std::string dot(Point at, std::string_view colour) {
  return concat("<circle cx='", number(at.x), "' cy='", number(at.y), "' r='3.5' fill='", colour, "'/>\n");
}

std::string diamond(Point at, std::string_view colour) {
  return concat("<path d='M", number(at.x), " ", number(at.y), "m0 -7l7 7l-7 7l-7 -7z' fill='none' stroke='",
                colour, "' stroke-width='2'/>\n");
}

std::string draw_axes(const Axes& axes, bool per_node) {
  std::string svg;
  for (int i = 0; i <= axes.x.steps(); ++i) {
    const double x = axes.x.place(axes.x.tick(i));
    svg += line({{x, plot_top}, {x, plot_bottom}}, "#e6e6e6", 1);
    svg += text({x, plot_bottom + 20}, "middle", axes.x.label(i));
  }
  for (int i = 0; i <= axes.y.steps(); ++i) {
    const double y = axes.y.place(axes.y.tick(i));
    svg += line({{plot_left, y}, {plot_right, y}}, "#e6e6e6", 1);
    svg += text({plot_left - 8, y + 4}, "end", axes.y.label(i));
  }
  const Point middle{(plot_left + plot_right) / 2, (plot_top + plot_bottom) / 2};
  return concat(
      svg, line({{plot_left, plot_top}, {plot_left, plot_bottom}, {plot_right, plot_bottom}}, neutral, 1),
      text({middle.x, plot_bottom + 44}, "middle", "storage per node (fraction of the file)"),
      text({-middle.y, 20}, "middle",
           concat("repair traffic", per_node ? " per damaged node" : "", " (fraction of the file)"),
           " transform='rotate(-90)'"));
}

std::string draw_curve(const Tradeoff& curve, const Axes& axes, std::string_view colour) {
  std::vector<Point> points = outline(curve, axes.x.high());
  for (Point& point : points) point = axes.place(point);
  std::string svg = line(points, colour, 2);
  if (curve.corners().size() <= most_marked_corners) {
    for (std::size_t i = 0; i < curve.corners().size(); ++i) svg += dot(points[i], colour);
  }
  if (reed_solomon_survives(curve)) svg += diamond(axes.place(plotted(curve, curve.reed_solomon())), colour);
  return svg;
}

Point legend_mark(std::size_t row) {
  return {legend_left + 14, plot_top + 8 + legend_row * static_cast<double>(row)};
}

std::string legend_text(std::size_t row, std::string_view words) {
  return text({legend_left + 36, legend_mark(row).y + 4}, "start", words);
}

}  // namespace

std::string plot_tradeoffs(const std::vector<Tradeoff>& curves) {
  const Axes axes = fit_axes(curves);
  const auto damages_several = [](const Tradeoff& curve) { return curve.options().r > 1; };
  std::string body = draw_axes(axes, std::any_of(curves.begin(), curves.end(), damages_several));

  std::size_t row = 0;
  for (const Tradeoff& curve : curves) {
    const char* colour = colours[row % colours.size()];
    const auto& [n, k, r, rho, helpers] = curve.options();
    const Point mark = legend_mark(row);
    body += concat(draw_curve(curve, axes, colour),
                   line({{mark.x - 14, mark.y}, {mark.x + 14, mark.y}}, colour, 2), dot(mark, colour),
                   legend_text(row, concat("n=", n, ", k=", k, ", r=", r, ", \u03c1=", rho.to_string(),
                                           helpers ? concat(", d=", *helpers) : "")));
    ++row;
  }
  if (std::any_of(curves.begin(), curves.end(), reed_solomon_survives)) {
    body += diamond(legend_mark(row), neutral) + legend_text(row, "Reed-Solomon, same loss");
  } else {
    body += legend_text(row, "Reed-Solomon can lose data");
  }
  body += legend_text(row + 2, "r: nodes damaged at once") +
          legend_text(row + 3, "\u03c1: share that each keeps");
  if (std::ranges::any_of(curves,
                          [](const Tradeoff& curve) { return curve.options().helpers.has_value(); })) {
    body += legend_text(++row + 3, "d: nodes that help");
  }

  const std::string_view title = "Least repair traffic for each amount of storage";
  const std::string width = number(page_width);
  const std::string height = number(std::max(plot_bottom + 60, legend_mark(row + 4).y));
  return concat(
      "<svg xmlns='http://www.w3.org/2000/svg' width='", width, "' height='", height, "' viewBox='0 0 ",
      width, " ", height, "' font-family='sans-serif' font-size='13' fill='#222222'>\n<title>", title,
      "</title>\n<rect width='100%' height='100%' fill='white'/>\n",
      text({plot_left, 26}, "start", title, " font-size='16' font-weight='bold'"), body, "</svg>\n");
}

}  // namespace regrow::cli
