// The lines, bands, dots, bars and boxes between a chart's axes.
#include <algorithm>
#include <array>
#include <cmath>

#include "output/data/trail.h"
#include "output/pictures/parts.h"

namespace gamut::output {
namespace {

constexpr double kMarkerRadius = 3;
constexpr double kWidestBar = 96;
constexpr double kWidestBox = 50;
constexpr std::size_t kMostMarkers = 60;
constexpr int kPiecesOfSpline = 8;

bool is_known(Spot spot) { return !std::isnan(spot.x + spot.y); }

// Through the points, by Catmull and Rom's cubics.
std::vector<Spot> smoothed(const std::vector<Spot>& spots) {
  std::vector<Spot> curve;
  for (std::size_t at = 0; at + 1 < spots.size(); ++at) {
    const std::array near{spots[at > 0 ? at - 1 : 0], spots[at], spots[at + 1],
                          spots[std::min(at + 2, spots.size() - 1)]};
    for (int piece = 0; piece < kPiecesOfSpline; ++piece) {
      const auto cubic = [&, t = static_cast<double>(piece) / kPiecesOfSpline](double Spot::* axis) {
        const auto [a, b, c, d] = std::array{near[0].*axis, near[1].*axis, near[2].*axis, near[3].*axis};
        return b + t * (c - a + t * (2 * a - 5 * b + 4 * c - d + t * (3 * (b - c) + d - a))) / 2;
      };
      curve.push_back({cubic(&Spot::x), cubic(&Spot::y)});
    }
  }
  curve.push_back(spots.back());
  return curve;
}

// In the order of Marker; none for a circle.
const std::vector<Spot>& corners_of(Marker marker) {
  static const std::vector<std::vector<Spot>> kCorners{{},
                                                       {},
                                                       {{-1, -1}, {1, -1}, {1, 1}, {-1, 1}},
                                                       {{0, -1.3}, {1.3, 0}, {0, 1.3}, {-1.3, 0}},
                                                       {{0, -1.2}, {1.2, 1}, {-1.2, 1}},
                                                       {{0, 1.2}, {1.2, -1}, {-1.2, -1}},
                                                       {{-1.2, 0}, {1, 1.2}, {1, -1.2}},
                                                       {{1.2, 0}, {-1, 1.2}, {-1, -1.2}},
                                                       {{-1.2, -0.6}, {1.2, -0.6}, {1.2, 0.6}, {-1.2, 0.6}},
                                                       {{-0.6, -1.2}, {0.6, -1.2}, {0.6, 1.2}, {-0.6, 1.2}}};
  return kCorners[static_cast<std::size_t>(marker)];
}

class SeriesPicture {
 public:
  SeriesPicture(const Plot& plot, std::size_t index)
      : plot_(plot),
        canvas_(plot.canvas),
        chart_(plot.chart),
        index_(index),
        series_(chart_.series[index]),
        y_(series_.second_axis ? plot.y2 : plot.y) {
    if (series_.style >= Style::bar) take_slot();
  }

  void draw_band() const {
    const bool is_area = series_.style == Style::area;
    if (!is_area && (series_.band_low.empty() || series_.band_high.empty())) return;
    std::vector<Spot> top;
    std::vector<Spot> bottom;
    for (std::size_t point = 0; point < series_.y.size(); ++point) {
      const Spot high = spot(series_.x_at(point), is_area ? series_.y[point] : series_.band_high[point]);
      const Spot low = spot(series_.x_at(point), is_area ? floor_of(point) : series_.band_low[point]);
      if (is_known(high)) top.push_back(high);
      if (is_known(high) && is_known(low)) bottom.push_back(low);
    }
    top.insert(top.end(), bottom.rbegin(), bottom.rend());
    canvas_.polygon(top);
    canvas_.fill(chart_.color_of(index_).faded(is_area && chart_.stacked ? 0.75 : 0.2));
  }

  void draw() const {
    const std::size_t count = series_.y.size();
    const bool has_markers = series_.style == Style::dots || count == 1 ||
                             (series_.marker != Marker::none && count <= kMostMarkers);
    if (series_.style < Style::dots) draw_line();
    for (std::size_t point = 0; point < count; ++point) {
      const double x = series_.x_at(point);
      const double y = series_.y[point];
      const Color color = chart_.color_of(index_, point);
      if (!is_known(spot(x, y))) continue;
      if (series_.style == Style::bar) {
        trace_block(x, floor_of(point), y);
        canvas_.fill(color);
      } else if (point < series_.boxes.size()) {
        draw_box(x, series_.boxes[point], color);
      } else if (has_markers) {
        draw_marker(point, color);
      }
      if (!series_.y_low.empty())
        canvas_.segment(spot(x, series_.y_low[point]), spot(x, series_.y_high[point]));
      if (!series_.x_low.empty())
        canvas_.segment(spot(series_.x_low[point], y), spot(series_.x_high[point], y));
      canvas_.stroke(series_.style == Style::bar ? chart_.ink() : color.faded(0.6));
    }
  }

 private:
  // Bars and boxes stand beside those of the other series.
  void take_slot() {
    double before = 0;
    double count = 1;
    for (std::size_t other = 0; other < chart_.series.size() && !chart_.stacked; ++other) {
      if (other == index_ || chart_.series[other].style < Style::bar) continue;
      before += other < index_ ? 1 : 0;
      count += 1;
    }
    double spacing = 1 / std::max(static_cast<double>(chart_.x.categories.size()), 1.0);
    if (const std::size_t last = series_.y.size() - 1; series_.y.size() > 1 && chart_.x.categories.empty()) {
      spacing = std::abs(plot_.x.share(series_.x_at(last)) - plot_.x.share(series_.x_at(0))) /
                static_cast<double>(last);
    }
    const double room =
        spacing * (chart_.horizontal ? plot_.area.height : plot_.area.width) * (1 - chart_.bar_gap) / count;
    const double slot = std::min(room, series_.style == Style::box ? kWidestBox : kWidestBar);
    shift_ = (before - (count - 1) / 2) * slot;
    width_ = count > 1 ? 0.88 * slot : slot;
  }

  // `aside` is along the x axis, on the canvas.
  Spot spot(double x, double y, double aside = 0) const {
    const Rectangle& area = plot_.area;
    const double along = plot_.x.share(x);
    if (chart_.horizontal)
      return {area.left + y_.share(y) * area.width, area.top + along * area.height + shift_ + aside};
    return {area.left + along * area.width + shift_ + aside, area.bottom() - y_.share(y) * area.height};
  }

  double floor_of(std::size_t point) const {
    const double floor = plot_.floors[index_][point];
    return std::isnan(y_.share(floor)) ? y_.base() : floor;
  }

  void trace_block(double x, double low, double high) const {
    const double half = width_ / 2;
    canvas_.polygon(
        std::array{spot(x, low, -half), spot(x, low, half), spot(x, high, half), spot(x, high, -half)});
  }

  void draw_box(double x, const Box& box, Color color) const {
    trace_block(x, box.lower_quartile, box.upper_quartile);
    canvas_.paint(color.faded(0.25), color, 1.4);
    for (const double level : {box.min, box.median, box.max})
      canvas_.segment(spot(x, level, -width_ / 2), spot(x, level, width_ / 2));
    canvas_.segment(spot(x, box.min), spot(x, box.lower_quartile));
    canvas_.segment(spot(x, box.max), spot(x, box.upper_quartile));
    canvas_.stroke(color, 1.4);
  }

  void draw_line() const {
    std::vector<Spot> run;
    for (std::size_t point = 0; point <= series_.y.size(); ++point) {
      const Spot at =
          point < series_.y.size() ? spot(series_.x_at(point), series_.y[point]) : Spot{kGap, kGap};
      if (is_known(at)) {
        if (series_.style == Style::step && !run.empty())
          run.push_back(spot(series_.x_at(point), series_.y[point - 1]));
        run.push_back(at);
      } else if (!run.empty()) {
        canvas_.line(series_.style == Style::spline && run.size() < 200 ? smoothed(run) : run);
        run.clear();
      }
    }
    canvas_.stroke(chart_.color_of(index_), 1.8 * series_.thickness, series_.dashed);
  }

  void draw_marker(std::size_t point, Color color) const {
    const Spot at = spot(series_.x_at(point), series_.y[point]);
    const double size =
        series_.sizes.empty() || !(series_.sizes[point] >= 0) ? 1 : std::min(series_.sizes[point], 9.0);
    const double radius = kMarkerRadius * size * (series_.y.size() > 500 ? 0.6 : 1);
    std::vector<Spot> corners = corners_of(series_.marker);
    for (Spot& corner : corners) corner = {at.x + radius * corner.x, at.y + radius * corner.y};
    if (corners.empty()) {
      canvas_.circle(at, radius);
    } else {
      canvas_.polygon(corners);
    }
    canvas_.paint(series_.hollow ? chart_.background : color, series_.hollow ? color : kNoColor, 1.3);
  }

  const Plot& plot_;
  Canvas& canvas_;
  const Chart& chart_;
  std::size_t index_;
  const Series& series_;
  const Scale& y_;
  double shift_ = 0;
  double width_ = 0;
};

}  // namespace

void draw_series(const Plot& plot) {
  for (std::size_t index = 0; index < plot.chart.series.size(); ++index)
    SeriesPicture(plot, index).draw_band();
  for (std::size_t index = 0; index < plot.chart.series.size(); ++index) SeriesPicture(plot, index).draw();
}

}  // namespace gamut::output
