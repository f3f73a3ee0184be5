#include "output/data/chart.h"

#include <algorithm>
#include <cmath>

namespace gamut::output {
namespace {

template <class Item>
void keep(std::vector<Item>& items, const std::vector<std::size_t>& points) {
  if (items.empty()) return;
  std::vector<Item> kept;
  kept.reserve(points.size());
  for (const std::size_t point : points) kept.push_back(items[point]);
  items = std::move(kept);
}

void keep(Series& series, const std::vector<std::size_t>& points) {
  if (series.x.empty()) {
    series.x.assign(points.begin(), points.end());
  } else {
    keep(series.x, points);
  }
  for (auto* column : {&series.y, &series.band_low, &series.band_high, &series.y_low, &series.y_high,
                       &series.x_low, &series.x_high, &series.sizes}) {
    keep(*column, points);
  }
  keep(series.colors, points);
  keep(series.boxes, points);
}

// Both ends, and the lowest and highest point of each stretch. Dots are sampled evenly instead,
// since the extremes alone would hollow out a cloud.
std::vector<std::size_t> telling_points(const Series& series, std::size_t most) {
  const std::vector<double>& y = series.y;
  const std::size_t stretch = (2 * y.size() + most - 1) / most;
  std::vector<std::size_t> points{0};
  for (std::size_t begin = 0; begin < y.size(); begin += stretch) {
    const std::size_t end = std::min(begin + stretch, y.size());
    std::size_t lowest = begin;
    std::size_t highest = series.style == Style::dots ? (begin + end) / 2 : begin;
    for (std::size_t point = begin; point < end && series.style != Style::dots; ++point) {
      if (y[point] < y[lowest] || std::isnan(y[lowest])) lowest = point;
      if (y[point] > y[highest] || std::isnan(y[highest])) highest = point;
    }
    points.push_back(std::min(lowest, highest));
    points.push_back(std::max(lowest, highest));
  }
  points.push_back(y.size() - 1);
  points.erase(std::unique(points.begin(), points.end()), points.end());
  return points;
}

// Stacked series must keep the same points.
std::vector<std::size_t> even_points(std::size_t count, std::size_t most) {
  std::vector<std::size_t> points;
  for (std::size_t index = 0; index < most; ++index) points.push_back(index * (count - 1) / (most - 1));
  return points;
}

}  // namespace

Color Chart::color_of(std::size_t series_index) const {
  return series[series_index].color.value_or(palette_color(series_index));
}

Color Chart::color_of(std::size_t series_index, std::size_t point) const {
  const std::vector<Color>& colors = series[series_index].colors;
  if (point < colors.size()) return colors[point];
  return kind == ChartKind::pie ? palette_color(point) : color_of(series_index);
}

Color Chart::ink() const { return text_color.value_or(background.is_dark() ? Color{232, 236, 242} : kInk); }

std::vector<Color> Chart::heat_ramp() const {
  if (!ramp.empty()) return ramp;
  return {{240, 246, 252}, {158, 202, 232}, {62, 136, 204}, {20, 56, 124}};
}

Chart thinned(Chart chart, std::size_t most) {
  if (chart.kind != ChartKind::plot) return chart;
  for (Series& series : chart.series) {
    if (series.y.size() <= most) continue;
    keep(series, chart.stacked ? even_points(series.y.size(), most) : telling_points(series, most));
  }
  return chart;
}

}  // namespace gamut::output
