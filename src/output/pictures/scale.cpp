#include "output/pictures/scale.h"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "output/data/trail.h"

namespace gamut::output {
namespace {

constexpr int kTicks = 6;
constexpr int kMostTicks = 200;
constexpr double kLargest = 1e300;  // so that the span of an axis is finite

// 1, 2 or 5 times a power of ten.
double round_step(double rough) {
  const double power = std::pow(10, std::floor(std::log10(rough)));
  const double leading = rough / power;
  return power * (leading < 1.5 ? 1 : leading < 3.5 ? 2 : leading < 7.5 ? 5 : 10);
}

std::string name_near(const std::vector<Tick>& names, double value) {
  const auto is_nearer = [&](const Tick& a, const Tick& b) {
    return std::abs(a.at - value) < std::abs(b.at - value);
  };
  return std::min_element(names.begin(), names.end(), is_nearer)->text;
}

}  // namespace

std::string short_text(double number, int digits) {
  const double size = std::abs(number);
  if (size >= 1e7) {
    const double exponent = std::floor(std::log10(size));
    return fmt::format("{:.{}g}e{:.0f}", number / std::pow(10, exponent), digits, exponent);
  }
  return size >= std::pow(10, digits - 1) ? fmt::format("{:.0f}", number)
                                          : fmt::format("{:.{}g}", number + 0.0, digits);
}

Scale::Scale(const Axis& axis, std::span<const double> values, bool rounds_out)
    : is_logarithmic_(axis.logarithmic && axis.categories.empty()) {
  if (!axis.categories.empty()) {
    low_ = -0.5;
    high_ = static_cast<double>(axis.categories.size()) - 0.5;
    for (const std::string& name : axis.categories)
      ticks_.push_back({static_cast<double>(ticks_.size()), name});
    return;
  }
  low_ = kGap;
  high_ = kGap;
  for (const double value : values) {
    low_ = std::fmin(low_, linear(value));
    high_ = std::fmax(high_, linear(value));
  }
  if (axis.min && !std::isnan(linear(*axis.min))) low_ = linear(*axis.min);
  if (axis.max && !std::isnan(linear(*axis.max))) high_ = linear(*axis.max);
  if (std::isnan(low_)) low_ = 0;
  if (!(high_ - low_ > 1e-11 * std::abs(low_) + 1 / kLargest)) {
    const double margin = std::max(std::abs(low_) / 2, low_ == 0 ? 1 : 1 / kLargest);
    high_ = low_ + margin;
    low_ -= low_ == 0 ? 0 : margin;
  }
  choose_ticks(axis, rounds_out);
}

double Scale::linear(double value) const {
  if (!std::isfinite(value) || (is_logarithmic_ && value <= 0)) return kGap;
  return is_logarithmic_ ? std::log10(value) : std::clamp(value, -kLargest, kLargest);
}

double Scale::share(double value) const { return (linear(value) - low_) / (high_ - low_); }

double Scale::base() const { return is_logarithmic_ ? std::pow(10, low_) : std::clamp(0.0, low_, high_); }

void Scale::choose_ticks(const Axis& axis, bool rounds_out) {
  double step = round_step((high_ - low_) / kTicks);
  if (is_logarithmic_) {
    step = std::max(step, 1.0);
  } else if (axis.tick_unit && (high_ - low_) / *axis.tick_unit <= kMostTicks) {
    step = *axis.tick_unit;
  }
  if (rounds_out && !axis.min) low_ = step * std::floor(low_ / step + 1e-9);
  if (rounds_out && !axis.max) high_ = std::max(step * std::ceil(high_ / step - 1e-9), low_ + step);
  const double first = std::ceil(low_ / step - 1e-9);
  for (int index = 0; index <= kMostTicks && (first + index) * step <= high_ + 1e-9 * step; ++index) {
    const double value = is_logarithmic_ ? std::pow(10, (first + index) * step) : (first + index) * step;
    ticks_.push_back({value, axis.names.empty() ? short_text(value, 12) : name_near(axis.names, value)});
  }
}

}  // namespace gamut::output
