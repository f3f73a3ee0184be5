// The slopes that one step of a method gathers, and their weighted sums.
#pragma once

#include <vector>

#include "ode/aligned_numbers.h"
#include "ode/methods.h"
#include "ode/stepper.h"

namespace gamut::ode {

class Stages {
 public:
  void resize(std::size_t stage_count, std::size_t variable_count);
  double* operator[](std::size_t stage) { return slopes_.data() + stage * stride_; }

  // result = base + step * blend. `result` may be `base`; a null `base` stands for zeros.
  void blend(const double* base, double step, const Blend& blend, double* result) const;

  // Given the slope at the start in stage 0, fills the other stages and finds the end of the step.
  // `result` may be `state`.
  void run(const Tableau& tableau, RightSide& right_side, double time, double step, const double* state,
           double* result);

 private:
  std::size_t variable_count_ = 0;
  std::size_t stride_ = 0;
  AlignedNumbers slopes_;
  AlignedNumbers trial_;
  std::vector<double> zeros_;
};

}  // namespace gamut::ode
