// Finds the moment within a step at which a condition on the state turns true.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "ode/stepper.h"

namespace gamut::ode {

using Condition = std::function<bool(double time, const double* state)>;

class ThresholdSearch {
 public:
  // The condition must be false for the `state` at the start of the course.
  ThresholdSearch(Method method, const Course& course, RightSide& right_side, Condition condition,
                  std::span<const double> state);

  // Call after each step. If the condition turned true in it, returns the first time at which it holds,
  // and puts `state` back to that time. An adaptive step may be long, so the condition is also tried at
  // points within it.
  std::optional<double> after_step(Stepper& stepper, std::span<double> state);

 private:
  struct Point {
    double time = 0;
    std::vector<double> state;
    std::vector<double> slopes;  // empty until they are needed
  };

  void interpolate(Stepper& stepper, double time);
  void interpolate_cubic(double time);
  Point integrated_to(double time);
  void narrow();
  double bisect(Stepper& stepper, double false_at, double true_at);

  Method method_;
  Course course_;
  RightSide& right_side_;
  Condition condition_;
  Point before_;
  Point after_;
  std::vector<double> between_;
};

}  // namespace gamut::ode
