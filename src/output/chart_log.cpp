#include "output/chart_log.h"

#include <algorithm>
#include <cmath>

namespace gamut::output {
namespace {

constexpr std::size_t kMostPointsInSeries = 4400;
constexpr std::size_t kFewestPointsInSeries = 128;
constexpr std::size_t kMostPointsInChart = 120'000;
constexpr std::size_t kMostLabels = 1024;
// A chart that gains a category or a row at each refresh shows this many of the latest.
constexpr std::size_t kMostCategories = 200;

std::vector<std::string> numbered(std::vector<std::string> names, std::size_t count) {
  while (names.size() < count) names.push_back(std::to_string(names.size()));
  names.resize(count);
  return names;
}

// Series of one value each read best as one series, with their names as its categories.
void merge_single_values(Chart& chart) {
  std::vector<Sample> samples;
  chart.x.categories.clear();
  for (std::size_t index = 0; index < chart.series.size(); ++index) {
    const Series& series = chart.series[index];
    const auto first = [](const std::vector<double>& column) {
      return column.empty() ? kGap : column.front();
    };
    samples.push_back({.x = static_cast<double>(index),
                       .y = first(series.y),
                       .y_low = first(series.y_low),
                       .y_high = first(series.y_high),
                       .color = series.colors.empty() ? chart.color_of(index) : series.colors.front()});
    chart.x.categories.push_back(series.name);
  }
  chart.series = {{.style = Style::bar}};
  set_points(chart.series.front(), samples);
}

}  // namespace

bool ChartLog::accumulates() const {
  return std::any_of(series.begin(), series.end(),
                     [](const SeriesLog& one) { return one.accumulates.value_or(false); });
}

void ChartLog::begin_pass() {
  next_ = 0;
  for (SeriesLog& one : series) one.is_seen = false;
}

SeriesLog& ChartLog::find(const void* source, const std::string* name) {
  // They nearly always come in the same order, so the search starts where the last one ended.
  for (std::size_t tried = 0; tried < series.size(); ++tried, ++next_) {
    SeriesLog& one = series[next_ % series.size()];
    if (one.is_seen || one.source != source || (name != nullptr && one.look.name != *name)) continue;
    one.is_seen = true;
    ++next_;
    return one;
  }
  SeriesLog& added = series.emplace_back();
  added.source = source;
  added.is_seen = true;
  if (name != nullptr) added.look.name = *name;
  return added;
}

void ChartLog::end_pass() {
  std::erase_if(series, [](const SeriesLog& one) { return !one.is_seen; });
}

void ChartLog::label_x(std::string label) {
  if (labels_seen_++ % label_stride_ == 0) labels_.push_back({x, std::move(label)});
  if (has_categories() && labels_.size() > kMostCategories) labels_.pop_front();
  while (window && labels_.size() > 1 && labels_[1].at < x - *window) labels_.pop_front();
  if (labels_.size() <= kMostLabels) return;
  for (std::size_t index = 1; 2 * index < labels_.size(); ++index)
    labels_[index] = std::move(labels_[2 * index]);
  labels_.resize((labels_.size() + 1) / 2);
  label_stride_ *= 2;
}

void ChartLog::add(SeriesLog& to, Sample sample) {
  const std::size_t share =
      std::clamp(kMostPointsInChart / series.size(), kFewestPointsInSeries, kMostPointsInSeries);
  to.trail.add(sample, has_categories() ? kMostPointsInSeries : share, type == ChartType::series && !stacked);
  if (has_categories() && !labels_.empty()) to.trail.forget_before(labels_.front().at);
  if (window && type == ChartType::series) to.trail.forget_before(sample.x - *window);
  to.newest = std::move(sample);
}

void ChartLog::add_row(SeriesLog& to, std::vector<double> row) {
  to.rows.push_back(std::move(row));
  if (to.rows.size() > kMostCategories) to.rows.pop_front();
}

void ChartLog::fill(Chart& chart) const {
  if (type == ChartType::heatmap) return fill_heatmap(chart);
  double newest_x = kGap;
  chart.is_history = !has_categories() && !window && !series.empty();
  for (const SeriesLog& one : series) {
    const bool accumulates = one.accumulates.value_or(false);
    Series& filled = chart.series.emplace_back(one.look);
    set_points(filled, accumulates ? one.trail.samples() : one.samples);
    chart.is_history = chart.is_history && (accumulates || one.is_solver_history);
    for (const double at : filled.x) newest_x = std::fmax(newest_x, at);
  }
  if (has_categories()) return fill_categories(chart);
  if (window && std::isfinite(newest_x)) {
    chart.x.min = type == ChartType::series ? std::fmax(newest_x - *window, std::fmin(newest_x, 0))
                                            : newest_x - *window;
    chart.x.max = *chart.x.min + *window;
  }
  chart.x.names.assign(labels_.begin(), labels_.end());
  for (std::size_t index = 0; index < listed_labels.size() && labels_.empty(); ++index) {
    chart.x.names.push_back(
        {index < listed_x.size() ? listed_x[index] : static_cast<double>(index), listed_labels[index]});
  }
}

void ChartLog::fill_categories(Chart& chart) const {
  std::size_t longest = 0;
  for (std::size_t index = 0; index < series.size(); ++index) {
    Series& one = chart.series[index];
    longest = std::max(longest, one.y.size());
    if (!series[index].accumulates.value_or(false) || labels_.empty()) continue;
    for (double& at : one.x) at -= labels_.front().at;
  }
  std::vector<std::string> names = listed_labels;
  if (names.empty() && accumulates()) {
    for (const Tick& label : labels_) names.push_back(label.text);
  }
  const bool is_single = longest <= 1 && names.empty();
  chart.x.categories = is_single ? std::vector<std::string>{""} : numbered(std::move(names), longest);
  const bool are_bars = std::all_of(chart.series.begin(), chart.series.end(),
                                    [](const Series& one) { return one.style == Style::bar; });
  if (type == ChartType::pie || (type == ChartType::histogram && is_single && are_bars && !chart.stacked)) {
    merge_single_values(chart);
  }
}

void ChartLog::fill_heatmap(Chart& chart) const {
  if (series.empty()) return;
  const SeriesLog& shown = series.back();
  std::size_t columns = 0;
  for (const std::vector<double>& row : shown.rows) columns = std::max(columns, row.size());
  chart.cells.assign(shown.rows.rbegin(), shown.rows.rend());
  for (std::vector<double>& row : chart.cells) row.resize(columns, kGap);
  chart.ramp = shown.ramp;
  chart.x.categories = numbered(listed_labels, columns);
  if (chart.y.categories.empty() && shown.accumulates.value_or(false)) {
    for (const Tick& label : labels_) chart.y.categories.push_back(label.text);
  }
  chart.y.categories = numbered(std::move(chart.y.categories), chart.cells.size());
  std::reverse(chart.y.categories.begin(), chart.y.categories.end());
}

}  // namespace gamut::output
