// The points of a series that grows for as long as a run lasts, in bounded memory. Once it is full,
// each stretch of points is stood for by its lowest and its highest, so no peak is lost.
#pragma once

#include <cstdint>
#include <deque>
#include <limits>
#include <memory>
#include <optional>
#include <vector>

#include "output/data/chart.h"

namespace gamut::output {

inline constexpr double kGap = std::numeric_limits<double>::quiet_NaN();

// One point of a Series.
struct Sample {
  double x = kGap;
  double y = kGap;
  double size = kGap;
  double y_low = kGap;
  double y_high = kGap;
  double x_low = kGap;
  double x_high = kGap;
  std::optional<Color> color{};
  std::shared_ptr<const Box> box{};
};

// Replaces the points of the series. A column in which no sample has a value stays empty.
void set_points(Series& series, const std::vector<Sample>& samples);

class Trail {
 public:
  // Keeps about `most` points at most. Without `keeps_peaks` they are evenly spaced instead, as
  // those of a cloud must be, and those that are stacked on other series'.
  void add(const Sample& sample, std::size_t most, bool keeps_peaks);
  void forget_before(double x);
  std::vector<Sample> samples() const;

 private:
  struct Numbered {
    std::int64_t number = -1;
    Sample sample;
  };
  struct Stretch {
    Numbered lowest;
    Numbered highest;

    void take(const Numbered& point);
  };

  std::deque<Stretch> stretches_;
  Numbered first_;
  Numbered last_;
  std::int64_t stretch_length_ = 1;
};

}  // namespace gamut::output
