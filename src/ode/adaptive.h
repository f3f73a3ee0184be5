// What the adaptive methods share: the first step size, the measure of an error, and the loop that
// tries a step until it is accurate enough. The rules are those of Hairer, Norsett and Wanner,
// Solving Ordinary Differential Equations I, section II.4.
#pragma once

#include <memory>
#include <vector>

#include "ode/stages.h"
#include "ode/stepper.h"

namespace gamut::ode {

class AdaptiveStepper : public Stepper {
 public:
  void start(const Course& course, std::size_t variable_count) override;
  bool step(RightSide& right_side, std::span<double> state) final;

 protected:
  struct Attempt {
    double error;   // in tolerances: the step stands if this is at most 1
    double growth;  // of the next step over this one
    bool knows_end_slope = false;
  };

  // Tries a step from `state`, whose slope is `slope_`, and leaves its end in `end_`.
  virtual Attempt attempt(RightSide& right_side, const double* state, double step) = 0;
  virtual int order() const = 0;
  virtual void accept() {}  // called while `time_` and `slope_` are still those of the step's start

  Attempt attempt_pair(const Tableau& tableau, Stages& stages, RightSide& right_side, const double* state,
                       double step);
  // The root mean square of `error_`, each in the tolerance of its variable; infinite for a NaN.
  double measure_error(const double* state);
  static double growth_for(double error, int order, double most);

  std::vector<double> slope_;
  std::vector<double> end_;
  std::vector<double> end_slope_;
  std::vector<double> error_;

 private:
  double first_step_size(RightSide& right_side, const double* state);
  double smallest_step() const;

  double step_size_ = 0;  // 0 before the first step
  bool knows_slope_ = false;
};

std::unique_ptr<Stepper> make_embedded_stepper(const Tableau& tableau);
std::unique_ptr<Stepper> make_extrapolation_stepper();
std::unique_ptr<Stepper> make_adams_stepper(bool corrects);

}  // namespace gamut::ode
