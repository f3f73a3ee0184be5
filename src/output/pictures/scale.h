// An axis of a chart in a picture: where values lie along it, and which of them it names.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "output/data/chart.h"

namespace gamut::output {

// A number as short as a chart can show it.
std::string short_text(double number, int digits);

class Scale {
 public:
  // Covers the finite `values`. With `rounds_out`, it goes on to the next round number at each end.
  Scale(const Axis& axis, std::span<const double> values, bool rounds_out);

  // From 0 at the low end to 1 at the high; NaN for what the axis cannot show.
  double share(double value) const;
  // What bars and areas rise from.
  double base() const;
  const std::vector<Tick>& ticks() const { return ticks_; }

 private:
  double linear(double value) const;
  void choose_ticks(const Axis& axis, bool rounds_out);

  bool is_logarithmic_;
  double low_ = 0;  // of `linear` values
  double high_ = 1;
  std::vector<Tick> ticks_;
};

}  // namespace gamut::output
