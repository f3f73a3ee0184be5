#include "ode/stepper.h"

#include "ode/adaptive.h"
#include "ode/bdf.h"
#include "ode/stages.h"
#include "ode/step_clock.h"

namespace gamut::ode {
namespace {

class FixedStepper final : public Stepper {
 public:
  explicit FixedStepper(const Tableau& tableau) : tableau_(tableau) {}

  void start(const Course& course, std::size_t variable_count) override {
    course_ = course;
    time_ = course.from;
    clock_ = StepClock(course.from, course.to, course.step_size);
    stages_.resize(tableau_.stages.size() + 1, variable_count);
  }

  bool step(RightSide& right_side, std::span<double> state) override {
    const Stride stride = clock_.advance(1);
    right_side.evaluate(time_, state.data(), stages_[0]);
    stages_.run(tableau_, right_side, time_, stride.last_step, state.data(), state.data());
    time_ = clock_.time();
    return true;
  }

 private:
  const Tableau& tableau_;
  StepClock clock_;
  Stages stages_;
};

}  // namespace

std::unique_ptr<Stepper> make_stepper(Method method) {
  if (has_fixed_step(method)) return std::make_unique<FixedStepper>(tableau_of(method));
  if (method == Method::gragg_bulirsch_stoer) return make_extrapolation_stepper();
  if (method == Method::adams_bashforth) return make_adams_stepper(/*corrects=*/false);
  if (method == Method::adams_moulton) return make_adams_stepper(/*corrects=*/true);
  if (method == Method::bdf) return make_bdf_stepper();
  return make_embedded_stepper(tableau_of(method));
}

}  // namespace gamut::ode
