// What a `chart` statement has gathered so far in one simulation.
#pragma once

#include <deque>
#include <optional>
#include <string>
#include <vector>

#include "output/data/trail.h"

namespace gamut::output {

enum class ChartType { series, xy, scatter, histogram, pie, radar, heatmap, box_whisker };

struct SeriesLog {
  const void* source = nullptr;  // the statement
  Series look;                   // with no points
  // Whether each refresh adds a point, or else gives all the points anew. The first value decides.
  std::optional<bool> accumulates;
  bool is_solver_history = false;  // `x[]`, which only grows
  bool is_seen = false;            // in this pass

  Trail trail;
  std::optional<Sample> newest;          // if the last refresh added one
  std::vector<Sample> samples;           // if it does not accumulate
  std::deque<std::vector<double>> rows;  // of a heatmap, from the bottom
  std::vector<Color> ramp;
};

class ChartLog {
 public:
  ChartType type = ChartType::series;
  std::string title;
  bool has_fixed_series = true;  // every series has a `data` statement of its own
  std::string x_name;            // heads the x column of its CSV file
  std::deque<SeriesLog> series;

  // The x of the points that the present refresh adds, and the x of points that come as lists.
  double x = 0;
  std::size_t refreshes = 0;
  std::vector<double> listed_x;
  std::vector<std::string> listed_labels;
  std::optional<double> window;  // only this much of x is shown, up to the newest
  bool stacked = false;

  bool has_categories() const { return type >= ChartType::histogram; }
  bool accumulates() const;

  // A pass goes through the chart's statements. A series that none of them names in it is dropped.
  void begin_pass();
  // Without `name`, the statement's only series.
  SeriesLog& find(const void* source, const std::string* name);
  void end_pass();

  void label_x(std::string label);
  void add(SeriesLog& to, Sample sample);
  void add_row(SeriesLog& to, std::vector<double> row);

  // Gives the chart its series, cells and categories.
  void fill(Chart& chart) const;

 private:
  void fill_categories(Chart& chart) const;
  void fill_heatmap(Chart& chart) const;

  std::size_t next_ = 0;
  std::deque<Tick> labels_;
  std::int64_t labels_seen_ = 0;
  std::int64_t label_stride_ = 1;
};

}  // namespace gamut::output
