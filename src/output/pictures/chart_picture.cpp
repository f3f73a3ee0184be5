// A chart's title and legend, and the charts that have no axes.
#include <algorithm>
#include <cmath>
#include <numbers>

#include "output/pictures/parts.h"

namespace gamut::output {
namespace {

constexpr double kMargin = 14;
constexpr double kTitleLine = 22;
constexpr double kLegendLine = 18;
constexpr double kSwatch = 9;
constexpr std::size_t kMostLegendLines = 3;
constexpr std::size_t kMostPoints = 3000;
constexpr double kTurn = 2 * std::numbers::pi;

struct Entry {
  std::string name;
  Color color;
  double width = 0;
};

std::vector<Entry> legend_of(const Chart& chart) {
  std::vector<Entry> entries;
  if (!chart.legend || chart.kind == ChartKind::heatmap || chart.series.empty()) return entries;
  if (chart.kind == ChartKind::pie) {
    for (const std::string& name : chart.x.categories)
      entries.push_back({name, chart.color_of(0, entries.size())});
    return entries;
  }
  for (std::size_t index = 0; index < chart.series.size(); ++index) {
    const std::string& name = chart.series[index].name;
    const bool is_new =
        std::none_of(entries.begin(), entries.end(), [&](const Entry& entry) { return entry.name == name; });
    if (is_new && !name.empty()) entries.push_back({name, chart.color_of(index)});
  }
  return entries;
}

// Along the bottom of the area. Returns the height that it takes.
double draw_legend(Canvas& canvas, const Chart& chart, const Rectangle& area) {
  const Lettering lettering{.color = chart.ink(), .anchor_x = 0};
  std::vector<std::vector<Entry>> lines;
  std::vector<double> widths;
  for (Entry entry : legend_of(chart)) {
    entry.name = canvas.fitted(entry.name, lettering, area.width - 40);
    entry.width = canvas.text_width(entry.name, lettering) + kSwatch + 20;
    if (lines.empty() || widths.back() + entry.width > area.width) {
      if (lines.size() == kMostLegendLines) {
        lines.back().back() = {"…", kNoColor};
        break;
      }
      lines.emplace_back();
      widths.push_back(0);
    }
    widths.back() += entry.width;
    lines.back().push_back(entry);
  }
  const double height = kLegendLine * static_cast<double>(lines.size());
  Spot at{0, area.bottom() - height + kLegendLine / 2 + 4};
  for (std::size_t line = 0; line < lines.size(); ++line, at.y += kLegendLine) {
    at.x = area.middle().x - widths[line] / 2 + 7;
    for (const Entry& entry : lines[line]) {
      canvas.rectangle({at.x, at.y - kSwatch / 2, kSwatch, kSwatch});
      canvas.fill(entry.color);
      canvas.text(entry.name, {at.x + kSwatch + 5, at.y}, lettering);
      at.x += entry.width;
    }
  }
  return height;
}

// Clockwise from the top, in turns.
Spot around(Spot middle, double radius, double turns) {
  return {middle.x + radius * std::sin(turns * kTurn), middle.y - radius * std::cos(turns * kTurn)};
}

// A text that leans away from the middle.
void draw_outside(Canvas& canvas, const std::string& text, Spot middle, double radius, double turns,
                  Color ink) {
  const Spot lean = around({0.5, 0.5}, 0.5, turns);
  canvas.text(text, around(middle, radius + 8, turns),
              {.color = ink, .anchor_x = 1 - lean.x, .anchor_y = lean.y});
}

double counted(double value) { return std::isfinite(value) ? std::max(value, 0.0) : 0; }

void draw_pie(Canvas& canvas, const Chart& chart, const Rectangle& area) {
  if (chart.series.empty()) return;
  const std::vector<double>& values = chart.series.front().y;
  const double radius = std::max(std::min(area.width / 2 - 50, area.height / 2 - 26), 8.0);
  double total = 0;
  for (const double value : values) total += counted(value);
  double begin = 0;
  for (std::size_t slice = 0; slice < values.size() && total > 0; ++slice) {
    const double share = counted(values[slice]) / total;
    const Spot middle = around(area.middle(), chart.exploded ? 6 : 0, begin + share / 2);
    canvas.sector(middle, radius, (begin - 0.25) * kTurn, (begin + share - 0.25) * kTurn,
                  chart.ring ? 0.6 * radius : 0);
    canvas.paint(chart.color_of(0, slice), share > 0.002 && share < 1 ? chart.background : kNoColor, 1.5);
    if (share > 0.02)
      draw_outside(canvas, short_text(100 * share, 3) + "%", middle, radius, begin + share / 2, chart.ink());
    begin += share;
  }
}

void draw_radar(Canvas& canvas, const Chart& chart, const Rectangle& area) {
  const std::size_t spokes = chart.x.categories.size();
  const double radius = std::max(std::min(area.width / 2 - 80, area.height / 2 - 24), 8.0);
  const auto turns = [&](std::size_t spoke) {
    return static_cast<double>(spoke) / static_cast<double>(spokes);
  };
  std::vector<double> values{0};
  for (const Series& series : chart.series) values.insert(values.end(), series.y.begin(), series.y.end());
  const Scale scale(chart.y, values, false);

  std::vector<Spot> corners(spokes);
  for (const double share : {0.25, 0.5, 0.75, 1.0}) {
    for (std::size_t spoke = 0; spoke < spokes; ++spoke)
      corners[spoke] = around(area.middle(), share * radius, turns(spoke));
    canvas.polygon(corners);
  }
  for (const Spot& corner : corners) canvas.segment(area.middle(), corner);
  canvas.stroke(chart.grid_ink());
  for (std::size_t spoke = 0; spoke < spokes; spoke += 1 + spokes / 24) {
    const std::string name = canvas.fitted(chart.x.categories[spoke], {}, area.width / 2 - radius);
    draw_outside(canvas, name, area.middle(), radius, turns(spoke), chart.ink());
  }
  for (std::size_t index = 0; index < chart.series.size(); ++index) {
    const std::vector<double>& y = chart.series[index].y;
    for (std::size_t spoke = 0; spoke < spokes; ++spoke) {
      corners[spoke] =
          around(area.middle(), spoke < y.size() ? radius * counted(scale.share(y[spoke])) : 0, turns(spoke));
    }
    canvas.polygon(corners);
    canvas.paint(chart.color_of(index).faded(0.14), chart.color_of(index), 1.8);
  }
}

}  // namespace

void draw_chart(Canvas& canvas, const Chart& chart, Rectangle area) {
  if (!(area.width > 0 && area.height > 0 && std::isfinite(area.right() + area.bottom()))) return;
  canvas.clip(area);
  canvas.rectangle(area);
  canvas.fill(chart.background);
  area = {area.left + kMargin, area.top + kMargin, area.width - 2 * kMargin, area.height - 2 * kMargin};
  if (chart.title_visible && !chart.title.empty()) {
    const Lettering lettering{.color = chart.ink(), .size = 13, .anchor_x = 0, .anchor_y = 1, .bold = true};
    canvas.text(canvas.fitted(chart.title, lettering, area.width), {area.left, area.top}, lettering);
    area.top += kTitleLine;
    area.height -= kTitleLine;
  }
  area.height -= draw_legend(canvas, chart, area);
  if (chart.kind == ChartKind::pie) {
    draw_pie(canvas, chart, area);
  } else if (chart.kind == ChartKind::radar) {
    draw_radar(canvas, chart, area);
  } else {
    draw_plot(canvas, thinned(chart, kMostPoints), area);
  }
  canvas.unclip();
}

}  // namespace gamut::output
