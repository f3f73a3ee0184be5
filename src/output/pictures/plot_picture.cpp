// The axes of a chart, and the cells of a heatmap.
#include <algorithm>
#include <cmath>
#include <map>

#include "output/data/trail.h"
#include "output/pictures/parts.h"

namespace gamut::output {
namespace {

constexpr double kLineOfText = 16;
constexpr double kWidestTickText = 130;
constexpr double kRoomForRamp = 70;

enum class Side { bottom, left, right };

std::vector<std::vector<double>> stack(Chart& chart) {
  std::vector<std::vector<double>> floors;
  std::map<std::pair<double, bool>, double> sums;  // by x and sign
  for (Series& series : chart.series) {
    std::vector<double>& floor = floors.emplace_back(series.y.size(), kGap);
    for (std::size_t point = 0; point < series.y.size() && chart.stacked; ++point) {
      if (!std::isfinite(series.x_at(point) + series.y[point])) continue;
      double& sum = sums[{series.x_at(point), series.y[point] < 0}];
      floor[point] = sum;
      sum += series.y[point];
      series.y[point] = sum;
    }
  }
  return floors;
}

Scale scale_of_x(const Chart& chart) {
  std::vector<double> values;
  bool is_over_time = true;
  for (const Series& series : chart.series) {
    for (std::size_t point = 0; point < series.y.size(); ++point) values.push_back(series.x_at(point));
    for (const auto* column : {&series.x_low, &series.x_high})
      values.insert(values.end(), column->begin(), column->end());
    is_over_time =
        is_over_time && series.style < Style::dots && std::is_sorted(series.x.begin(), series.x.end());
  }
  return {chart.x, values, !is_over_time};
}

Scale scale_of_y(const Chart& chart, bool second_axis) {
  std::vector<double> values;
  for (const Series& series : chart.series) {
    if (series.second_axis != second_axis) continue;
    for (const auto* column :
         {&series.y, &series.band_low, &series.band_high, &series.y_low, &series.y_high}) {
      values.insert(values.end(), column->begin(), column->end());
    }
    for (const Box& box : series.boxes) values.insert(values.end(), {box.min, box.max});
    if (series.style == Style::bar || series.style == Style::area) values.push_back(0);
  }
  return {second_axis ? chart.y2 : chart.y, values, true};
}

Lettering small_lettering(const Plot& plot) { return {.color = plot.chart.ink().faded(0.78), .size = 10}; }

double widest_text(const Plot& plot, const Scale& scale) {
  double widest = 0;
  for (const Tick& tick : scale.ticks())
    widest = std::max(widest, plot.canvas.text_width(tick.text, small_lettering(plot)));
  return std::min(widest, kWidestTickText);
}

double room_beside(const Plot& plot, const Axis& axis, const Scale& scale) {
  return 8 + (axis.tick_values ? widest_text(plot, scale) : 0) + (axis.label.empty() ? 0 : kLineOfText + 2);
}

void draw_axis(const Plot& plot, const Axis& axis, const Scale& scale, Side side, const Rectangle& outer) {
  Canvas& canvas = plot.canvas;
  const Rectangle& area = plot.area;
  const bool is_across = side == Side::bottom;
  const bool runs_down = !axis.categories.empty() || &scale == &plot.x;
  const bool has_lines = axis.grid_lines && axis.categories.empty() && side != Side::right;
  const std::vector<Tick>& ticks = scale.ticks();
  const double room =
      (is_across ? area.width : area.height) / static_cast<double>(std::max<std::size_t>(ticks.size(), 1));
  const auto stride =
      static_cast<std::size_t>(std::ceil((is_across ? widest_text(plot, scale) + 8 : 13) / room));
  Lettering lettering = small_lettering(plot);
  lettering.anchor_x = is_across ? 0.5 : side == Side::left ? 1 : 0;
  for (std::size_t index = 0; index < ticks.size(); index += stride) {
    const double share = scale.share(ticks[index].at);
    const Spot at{area.left + share * area.width, area.top + (runs_down ? share : 1 - share) * area.height};
    if (has_lines && is_across) canvas.segment({at.x, area.top}, {at.x, area.bottom()});
    if (has_lines && !is_across) canvas.segment({area.left, at.y}, {area.right(), at.y});
    canvas.stroke(plot.chart.grid_ink());
    const Spot beside{side == Side::left ? area.left - 7 : area.right() + 7, at.y};
    const std::string text =
        axis.tick_values ? canvas.fitted(ticks[index].text, lettering, kWidestTickText) : "";
    canvas.text(text, is_across ? Spot{at.x, area.bottom() + 11} : beside, lettering);
  }
  const Spot beside{side == Side::left ? outer.left + 5 : outer.right() - 5, area.middle().y};
  canvas.text(axis.label, is_across ? Spot{area.middle().x, outer.bottom() - 7} : beside,
              {.color = lettering.color, .degrees = is_across ? 0.0 : -90.0});
}

void draw_ramp(const Plot& plot, double low, double high) {
  constexpr int kShades = 40;
  const Rectangle bar{plot.area.right() + kRoomForRamp / 2, plot.area.top + plot.area.height / 4, 10,
                      plot.area.height / 2};
  for (int shade = 0; shade < kShades; ++shade) {
    plot.canvas.rectangle(
        {bar.left, bar.top + bar.height * shade / kShades, bar.width, bar.height / kShades + 0.7});
    plot.canvas.fill(along_ramp(plot.chart.heat_ramp(), 1 - shade / (kShades - 1.0)));
  }
  plot.canvas.text(short_text(high, 3), {bar.middle().x, bar.top - 10}, small_lettering(plot));
  plot.canvas.text(short_text(low, 3), {bar.middle().x, bar.bottom() + 10}, small_lettering(plot));
}

void draw_cells(const Plot& plot) {
  constexpr double kOverlap = 0.7;  // or the background shows between cells
  double low = kGap;
  double high = kGap;
  for (const std::vector<double>& row : plot.chart.cells) {
    for (const double value : row) {
      low = std::isfinite(value) ? std::fmin(low, value) : low;
      high = std::isfinite(value) ? std::fmax(high, value) : high;
    }
  }
  if (std::isnan(low)) return;
  const std::vector<Color> ramp = plot.chart.heat_ramp();
  const double height = plot.area.height / static_cast<double>(plot.chart.cells.size());
  double top = plot.area.top;
  for (const std::vector<double>& row : plot.chart.cells) {
    const double width = plot.area.width / static_cast<double>(row.size());
    Rectangle cell{plot.area.left, top, width + kOverlap, height + kOverlap};
    for (const double value : row) {
      const Color color = along_ramp(ramp, (value - low) / (high > low ? high - low : 1));
      plot.canvas.rectangle(cell);
      plot.canvas.fill(color);
      if (width > 52 && height > 18 && color.visible()) {
        plot.canvas.text(short_text(value, 3), cell.middle(),
                         {.color = color.is_dark() ? kWhite : kInk, .size = 10});
      }
      cell.left += width;
    }
    top += height;
  }
  draw_ramp(plot, low, high);
}

}  // namespace

void draw_plot(Canvas& canvas, Chart chart, const Rectangle& area) {
  Plot plot{
      canvas, chart, stack(chart), scale_of_x(chart), scale_of_y(chart, false), scale_of_y(chart, true)};
  const bool is_heatmap = chart.kind == ChartKind::heatmap;
  const bool is_turned = chart.horizontal && !is_heatmap;
  const bool has_y2 = !is_turned && std::any_of(chart.series.begin(), chart.series.end(),
                                                [](const Series& one) { return one.second_axis; });
  const Axis& across = is_turned ? chart.y : chart.x;
  const Axis& upright = is_turned ? chart.x : chart.y;
  const double left = room_beside(plot, upright, is_turned ? plot.x : plot.y);
  const double right = is_heatmap ? kRoomForRamp : has_y2 ? room_beside(plot, chart.y2, plot.y2) : 14;
  const double below = kLineOfText * (across.label.empty() ? 1 : 2);
  plot.area = {area.left + left, area.top + 8, area.width - left - right, area.height - 12 - below};
  if (plot.area.width <= 0 || plot.area.height <= 0) return;

  draw_axis(plot, across, is_turned ? plot.y : plot.x, Side::bottom, area);
  draw_axis(plot, upright, is_turned ? plot.x : plot.y, Side::left, area);
  if (has_y2) draw_axis(plot, chart.y2, plot.y2, Side::right, area);
  if (is_heatmap) return draw_cells(plot);
  canvas.segment({plot.area.left, plot.area.bottom()}, {plot.area.right(), plot.area.bottom()});
  canvas.stroke(chart.axis_ink());
  canvas.clip({plot.area.left - 4, plot.area.top - 4, plot.area.width + 8, plot.area.height + 8});
  draw_series(plot);
  canvas.unclip();
}

}  // namespace gamut::output
