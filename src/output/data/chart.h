// A chart as plain data, which the report, the live page and the picture files all draw.
// A number that is not finite is a gap.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "output/data/color.h"

namespace gamut::output {

enum class Style { line, spline, step, area, dots, bar, box };
enum class Marker {
  none,
  circle,
  square,
  diamond,
  triangle,
  down_triangle,
  left_triangle,
  right_triangle,
  wide,
  tall
};

struct Box {
  double mean = 0;
  double median = 0;
  double lower_quartile = 0;
  double upper_quartile = 0;
  double min = 0;
  double max = 0;
};

// Every vector is empty or has an entry for each point.
struct Series {
  std::string name{};  // series of one name share an entry in the legend; one without a name has none
  Style style = Style::line;
  std::optional<Color> color{};  // by default, from the palette
  std::vector<double> x{};       // by default 0, 1, 2 ..., which on an axis of categories is each in turn
  std::vector<double> y{};

  std::vector<double> band_low{};  // a shaded band around the line
  std::vector<double> band_high{};
  std::vector<double> y_low{};  // error bars
  std::vector<double> y_high{};
  std::vector<double> x_low{};
  std::vector<double> x_high{};
  std::vector<double> sizes{};  // of the markers, as multiples of the usual size
  std::vector<Color> colors{};  // of single bars, dots or slices
  std::vector<Box> boxes{};     // for Style::box, with the medians in y

  Marker marker = Marker::none;  // dots are circles unless this says otherwise
  bool hollow = false;
  bool dashed = false;
  double thickness = 1;  // as a multiple of the usual
  bool second_axis = false;

  double x_at(std::size_t point) const { return x.empty() ? static_cast<double>(point) : x[point]; }
};

struct Tick {
  double at = 0;
  std::string text;
};

struct Axis {
  std::string label{};
  std::vector<std::string> categories{};  // none for an axis of numbers
  std::vector<Tick> names{};              // in order; a number on the axis is shown as the nearest of these
  std::optional<double> min{};
  std::optional<double> max{};
  std::optional<double> tick_unit{};
  bool logarithmic = false;
  bool tick_values = true;
  bool grid_lines = true;
};

// A part of a picture, in shares of its width and height.
struct Area {
  double left = 0;
  double top = 0;
  double width = 1;
  double height = 1;
};

enum class ChartKind {
  plot,     // lines, dots, bars and boxes over two axes
  pie,      // one series; the slices are named by x.categories
  radar,    // a spoke for each of x.categories
  heatmap,  // `cells`, named by x.categories and y.categories
};

struct Chart {
  ChartKind kind = ChartKind::plot;
  std::string title{};
  Axis x{};
  Axis y{};
  Axis y2{};
  std::vector<Series> series{};

  std::vector<std::vector<double>> cells{};  // by row, from the top
  std::vector<Color> ramp{};                 // from the lowest cell to the highest

  bool stacked = false;     // bars and areas
  bool horizontal = false;  // x runs down the side
  bool ring = false;        // a pie with a hole
  bool exploded = false;    // a pie with its slices apart
  bool legend = true;
  bool title_visible = true;
  bool is_history = false;  // later states only add points, so a replay needs just a cursor
  double bar_gap = 0.25;    // the share of a category's width that its bars leave free
  Color background = kWhite;
  std::optional<Color> text_color{};
  std::optional<Color> axis_color{};
  std::optional<Color> grid_color{};
  Area area{};  // in its display's picture

  Color color_of(std::size_t series_index) const;
  Color color_of(std::size_t series_index, std::size_t point) const;
  Color ink() const;  // of text
  std::vector<Color> heat_ramp() const;
  Color axis_ink() const { return axis_color.value_or(ink().faded(0.35)); }
  Color grid_ink() const { return grid_color.value_or(ink().faded(0.09)); }
};

// The chart with about `most` points in each line at most. Peaks, troughs and both ends are kept.
Chart thinned(Chart chart, std::size_t most);

}  // namespace gamut::output
