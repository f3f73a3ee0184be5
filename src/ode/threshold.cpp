// #bdf has an interpolant of its own. The other methods use the cubic through the ends of the step and
// their slopes. Where that is of lower order than the method, the method first narrows the step down.
#include "ode/threshold.h"

#include <algorithm>
#include <cmath>

namespace gamut::ode {
namespace {

constexpr int kLooksInAdaptiveStep = 16;
constexpr int kMostHalvings = 12;

}  // namespace

ThresholdSearch::ThresholdSearch(Method method, const Course& course, RightSide& right_side,
                                 Condition condition, std::span<const double> state)
    : method_(method),
      course_(course),
      right_side_(right_side),
      condition_(std::move(condition)),
      after_{course.from, {state.begin(), state.end()}, {}},
      between_(state.size()) {}

std::optional<double> ThresholdSearch::after_step(Stepper& stepper, std::span<double> state) {
  std::swap(before_, after_);
  after_.time = stepper.time();
  after_.state.assign(state.begin(), state.end());
  after_.slopes.clear();

  const int looks = has_fixed_step(method_) ? 1 : kLooksInAdaptiveStep;
  double false_at = before_.time;
  for (int look = 1; look <= looks; ++look) {
    const double time = std::lerp(before_.time, after_.time, static_cast<double>(look) / looks);
    interpolate(stepper, time);
    if (!condition_(time, between_.data())) {
      false_at = time;
      continue;
    }
    double true_at = time;
    if (method_ != Method::bdf && (!has_fixed_step(method_) || tableau_of(method_).order > 4)) {
      if (look < looks) {
        Point reached = integrated_to(time);
        if (!condition_(time, reached.state.data())) continue;  // the cubic overshot
        after_ = std::move(reached);
      }
      narrow();
      false_at = before_.time;
      true_at = after_.time;
    }
    const double found = bisect(stepper, false_at, true_at);
    std::copy(between_.begin(), between_.end(), state.begin());
    return found;
  }
  return std::nullopt;
}

void ThresholdSearch::interpolate(Stepper& stepper, double time) {
  if (time == after_.time) {
    between_ = after_.state;
  } else if (!stepper.interpolate(time, between_)) {
    interpolate_cubic(time);
  }
}

void ThresholdSearch::interpolate_cubic(double time) {
  for (Point* point : {&before_, &after_}) {
    if (!point->slopes.empty()) continue;
    point->slopes.resize(between_.size());
    right_side_.evaluate(point->time, point->state.data(), point->slopes.data());
  }
  const double step = after_.time - before_.time;
  const double share = (time - before_.time) / step;
  for (std::size_t i = 0; i < between_.size(); ++i) {
    const double change = after_.state[i] - before_.state[i];
    const double bend =
        (1 - share) * (step * before_.slopes[i] - change) - share * (step * after_.slopes[i] - change);
    // Euler's method walks in straight lines.
    between_[i] = before_.state[i] + share * (change + (method_ == Method::euler ? 0 : (1 - share) * bend));
  }
}

// The method has taken a longer step from the same point, so it hardly stalls; if it does, the cubic stands.
ThresholdSearch::Point ThresholdSearch::integrated_to(double time) {
  Course part = course_;
  part.from = before_.time;
  part.to = time;
  part.min_step = 0;
  Point point{time, before_.state, {}};
  const std::unique_ptr<Stepper> stepper = make_stepper(method_);
  stepper->start(part, point.state.size());
  while (!stepper->done()) {
    if (stepper->step(right_side_, point.state)) continue;
    interpolate_cubic(time);
    return {time, between_, {}};
  }
  return point;
}

// Halves the step around the threshold until the cubic is as accurate as the method.
void ThresholdSearch::narrow() {
  for (int halving = 0; halving < kMostHalvings; ++halving) {
    const double time = std::lerp(before_.time, after_.time, 0.5);
    if (time == before_.time || time == after_.time) return;
    Point middle = integrated_to(time);
    interpolate_cubic(time);
    const auto is_close = [&](double cubic, double value) {
      return std::fabs(cubic - value) <=
             course_.absolute_tolerance + course_.relative_tolerance * std::fabs(value);
    };
    const bool agrees = std::equal(between_.begin(), between_.end(), middle.state.begin(), is_close);
    Point& replaced = condition_(time, middle.state.data()) ? after_ : before_;
    replaced = std::move(middle);
    if (agrees) return;
  }
}

// Ends on a time at which the condition holds, with the state of that time in `between_`.
double ThresholdSearch::bisect(Stepper& stepper, double false_at, double true_at) {
  for (int halving = 0; halving < 64; ++halving) {
    const double time = std::lerp(false_at, true_at, 0.5);
    if (time == false_at || time == true_at) break;
    interpolate(stepper, time);
    (condition_(time, between_.data()) ? true_at : false_at) = time;
  }
  interpolate(stepper, true_at);
  return true_at;
}

}  // namespace gamut::ode
