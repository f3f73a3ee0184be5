// Cuts an interval into fixed steps. Time advances by repeated addition, and the last step is shortened
// to land on the end. If rounding leaves a sliver of more than one ulp, that is a step of its own, as
// it is in GAMA: a right side that draws random numbers must be evaluated as often as it is there.
#pragma once

#include <cstdint>

namespace gamut::ode {

// Steps in a row. Compiled code reads this layout.
struct Stride {
  double start = 0;
  double step = 0;
  double last_step = 0;
  double count = 0;

  bool operator==(const Stride&) const = default;
};

class StepClock {
 public:
  StepClock() = default;
  StepClock(double from, double to, double step_size);  // backward if `to` is before `from`

  double time() const { return time_; }
  bool done() const { return time_ == end_; }
  Stride advance(std::int64_t most_steps);

 private:
  double time_ = 0;
  double end_ = 0;
  double nearly_end_ = 0;
  double step_ = 0;
};

}  // namespace gamut::ode
