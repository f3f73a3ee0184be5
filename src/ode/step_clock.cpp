#include "ode/step_clock.h"

#include <cmath>

namespace gamut::ode {

StepClock::StepClock(double from, double to, double step_size)
    : time_(from),
      end_(to),
      nearly_end_(std::nextafter(to, from)),
      step_(std::copysign(step_size, to - from)) {}

Stride StepClock::advance(std::int64_t most_steps) {
  Stride stride{time_, step_, step_, 0};
  if (done()) return stride;

  const double direction = std::copysign(1.0, step_);
  const double limit = direction * nearly_end_;
  const double size = direction * step_;
  double reached = direction * time_;
  std::int64_t count = 0;
  while (count < most_steps && reached + size < limit) {
    reached += size;
    ++count;
  }
  time_ = direction * reached + 0.0;  // never a negative zero, which adding up the steps cannot give
  if (count < most_steps) {
    if (time_ + step_ != nearly_end_) stride.last_step = end_ - time_;
    time_ = end_;
    ++count;
  }
  stride.count = static_cast<double>(count);
  return stride;
}

}  // namespace gamut::ode
