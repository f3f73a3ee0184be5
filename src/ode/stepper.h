// Integrates any right side by any method, one step at a time.
#pragma once

#include <memory>
#include <span>

#include "ode/methods.h"

namespace gamut::ode {

struct Kernel;
struct Tables;

class RightSide {
 public:
  virtual ~RightSide() = default;
  virtual void evaluate(double time, const double* state, double* slopes) = 0;  // may throw

  // What it evaluates, if that is a kernel: an implicit method differentiates it.
  virtual const Kernel* kernel() const { return nullptr; }
  virtual const Tables* tables() const { return nullptr; }
};

constexpr int kMostAdamsSteps = 12;

// What to integrate over, and how finely. The caller sees to it that the numbers make sense.
struct Course {
  double from = 0;
  double to = 0;  // before `from` for a backward integration
  double step_size = 0;

  // For the adaptive methods.
  double min_step = 0;
  double max_step = 0;  // 0 for no limit
  double absolute_tolerance = 1e-12;
  double relative_tolerance = 1e-10;
  int adams_steps = 2;  // how many past slopes an Adams method uses
};

// Why an adaptive method could not go on: even this step, the smallest allowed, was not accurate enough.
struct Stall {
  double step = 0;
  std::size_t variable = 0;  // the one with the largest error
};

// Keeps its buffers from one course to the next.
class Stepper {
 public:
  virtual ~Stepper() = default;

  virtual void start(const Course& course, std::size_t variable_count) = 0;
  // Moves `state` one step on, or returns false and leaves it alone. Between the steps of a course,
  // nothing else may change the state.
  virtual bool step(RightSide& right_side, std::span<double> state) = 0;
  // The state at a time within the last step, if the method has an interpolant of its own.
  virtual bool interpolate(double /*time*/, std::span<double> /*state*/) { return false; }

  double time() const { return time_; }
  bool done() const { return time_ == course_.to; }
  const Stall& stall() const { return stall_; }

 protected:
  Course course_;
  double time_ = 0;
  Stall stall_;
};

std::unique_ptr<Stepper> make_stepper(Method method);

}  // namespace gamut::ode
