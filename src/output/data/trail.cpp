#include "output/data/trail.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace gamut::output {
namespace {

std::vector<double> column(const std::vector<Sample>& samples, double Sample::* member) {
  std::vector<double> values;
  values.reserve(samples.size());
  for (const Sample& sample : samples) values.push_back(sample.*member);
  return values;
}

std::vector<double> column_if_used(const std::vector<Sample>& samples, double Sample::* member) {
  const auto has_value = [&](const Sample& sample) { return !std::isnan(sample.*member); };
  return std::any_of(samples.begin(), samples.end(), has_value) ? column(samples, member)
                                                                : std::vector<double>();
}

}  // namespace

void set_points(Series& series, const std::vector<Sample>& samples) {
  series.x = column(samples, &Sample::x);
  series.y = column(samples, &Sample::y);
  series.sizes = column_if_used(samples, &Sample::size);
  series.y_low = column_if_used(samples, &Sample::y_low);
  series.y_high = column_if_used(samples, &Sample::y_high);
  series.x_low = column_if_used(samples, &Sample::x_low);
  series.x_high = column_if_used(samples, &Sample::x_high);
  series.colors.clear();
  series.boxes.clear();
  for (const Sample& sample : samples) {
    if (samples.front().color) series.colors.push_back(sample.color.value_or(*samples.front().color));
    if (series.style != Style::box) continue;
    const double y = sample.y;
    series.boxes.push_back(sample.box ? *sample.box : Box{y, y, y, y, y, y});
  }
}

void Trail::Stretch::take(const Numbered& point) {
  if (point.sample.y < lowest.sample.y || std::isnan(lowest.sample.y)) lowest = point;
  if (point.sample.y > highest.sample.y || std::isnan(highest.sample.y)) highest = point;
}

void Trail::add(const Sample& sample, std::size_t most, bool keeps_peaks) {
  last_ = {last_.number + 1, sample};
  if (last_.number == 0) first_ = last_;
  const auto put = [&](const Numbered& point) {
    if (stretches_.empty() ||
        stretches_.back().lowest.number / stretch_length_ != point.number / stretch_length_) {
      stretches_.push_back({point, point});
    } else if (keeps_peaks) {
      stretches_.back().take(point);
    }
  };
  put(last_);
  while (stretches_.size() > std::max<std::size_t>(most / 2, 2)) {
    stretch_length_ *= 2;
    for (const Stretch& stretch : std::exchange(stretches_, {})) {
      put(stretch.lowest);
      put(stretch.highest);
    }
  }
}

void Trail::forget_before(double x) {
  // One stretch more is kept, so that the line comes in from the edge.
  while (stretches_.size() > 1 && stretches_[1].highest.sample.x <= x) {
    stretches_.pop_front();
    first_.number = -1;
  }
}

std::vector<Sample> Trail::samples() const {
  std::vector<Sample> samples;
  std::int64_t newest = -1;
  const auto put = [&](const Numbered& point) {
    if (point.number > newest) samples.push_back(point.sample);
    newest = std::max(newest, point.number);
  };
  put(first_);
  for (const auto& [lowest, highest] : stretches_) {
    put(lowest.number < highest.number ? lowest : highest);
    put(lowest.number < highest.number ? highest : lowest);
  }
  put(last_);
  return samples;
}

}  // namespace gamut::output
