#include "dynamics/integration.h"

#include <algorithm>
#include <bit>
#include <cmath>

#include "base/error.h"
#include "base/number_text.h"

namespace gamut::dynamics {
namespace {

// An adaptive method that needs this many steps more than `max_step:` forces on it is getting nowhere.
constexpr double kMostAdaptiveSteps = 1e7;

// What rounding leaves of an interval is integrated, but is no point of its own in a history.
bool is_sliver(double step, double step_before) {
  return std::fabs(step) <= 1e-11 && std::fabs(step) < 1e-6 * std::fabs(step_before);
}

// Without branches, as it follows every step: adding 1 to an exponent of all ones carries into the sign.
bool are_finite(const std::vector<double>& numbers) {
  constexpr std::uint64_t kExponentUnit = std::uint64_t{1} << 52;
  std::uint64_t carries = 0;
  for (const double number : numbers)
    carries |= std::bit_cast<std::uint64_t>(std::fabs(number)) + kExponentUnit;
  return carries >> 63 == 0;
}

}  // namespace

double evaluations_for(const Request& request) {
  const double steps =
      std::ceil(std::fabs(request.course.to - request.course.from) / request.course.step_size);
  return steps * static_cast<double>(ode::tableau_of(request.method).stages.size() + 1);
}

Tier Integration::run(const Request& request) {
  state_.resize(system_.size());
  system_.read(state_.data());
  require_finite(request.course.from);
  if (system_.is_recorded()) system_.record_start(request.course.from, state_.data());

  Tier tier = Tier::evaluator;
  if (!state_.empty() && kernel_.bind(system_)) {
    Request rest = request;
    if (run_fused(rest)) {
      tier = Tier::fused;
    } else {
      run_steps(rest, kernel_);
      tier = kernel_.is_compiled() ? Tier::compiled : Tier::interpreter;
    }
  } else if (!state_.empty()) {
    run_steps(request, system_);
  }
  system_.write(request.course.to, state_.data());
  return tier;
}

// Returns false if it did not get to the end, and leaves in the request what is still to do. After a
// fault, that is from the start of the steps that met it.
bool Integration::run_fused(Request& request) {
  const SystemCode& code = system_.code();
  if (!ode::has_fixed_step(request.method) || !code.is_self_contained() || system_.is_recorded())
    return false;
  const ode::StepsCode take_steps =
      code.program->steps_code(request.method, ode::Lanes::one, evaluations_for(request));
  if (take_steps == nullptr) return false;

  sheet_.assign(state_.begin(), state_.end());
  for (const double* input : kernel_.tables()->inputs) sheet_.push_back(*input);
  sheet_.resize(ode::SheetRows(code.program->kernel()).count);
  ode::StepClock clock(request.course.from, request.course.to, request.course.step_size);
  bool is_sound = true;
  while (is_sound && !clock.done()) {
    system_.frame().simulation->session().poll();
    request.course.from = clock.time();
    const ode::Stride stride = clock.advance(kStepsBetweenPolls);
    is_sound = take_steps(sheet_.data(), &stride);
  }
  std::copy_n(sheet_.begin(), state_.size(), state_.begin());
  return is_sound;
}

void Integration::run_steps(const Request& request, ode::RightSide& right_side) {
  const ode::Course& course = request.course;
  const double longest_step = ode::has_fixed_step(request.method) ? course.step_size : course.max_step;
  const double forced_steps = longest_step > 0 ? std::fabs(course.to - course.from) / longest_step : 0;
  const bool is_recorded = system_.is_recorded();
  if (is_recorded)
    sim::require_room(forced_steps * static_cast<double>(state_.size()), sizeof(sim::Value), "values in x[]");

  std::unique_ptr<ode::Stepper>& stepper = steppers_[request.method];
  if (stepper == nullptr) stepper = ode::make_stepper(request.method);
  stepper->start(course, state_.size());
  const sim::Session& session = system_.frame().simulation->session();
  double last_step = 0;
  for (std::int64_t steps = 0; !stepper->done(); ++steps) {
    session.poll();
    const double before = stepper->time();
    if (static_cast<double>(steps) > 2 * forced_steps + kMostAdaptiveSteps) {
      fail("#{} took {} steps to get from t = {} to {} of {} for {}: the system is too stiff for it",
           ode::name_of(request.method), steps, float_text(course.from), float_text(before),
           float_text(course.to), system_.frame().self->name());
    }
    if (!stepper->step(right_side, state_)) fail_on_stall(request, *stepper);
    require_finite(stepper->time());
    const double step = stepper->time() - before;
    if (is_recorded) system_.record(stepper->time(), state_.data(), is_sliver(step, last_step));
    last_step = step;
  }
}

void Integration::require_finite(double time) const {
  if (are_finite(state_)) return;
  const auto found =
      std::find_if(state_.begin(), state_.end(), [](double number) { return !std::isfinite(number); });
  const auto place = static_cast<std::size_t>(found - state_.begin());
  fail_at(system_.span_at(place),
          "{} is {} at t = {}: the solution diverges, or the step is too large for it",
          system_.name_at(place), float_text(*found), float_text(time));
}

void Integration::fail_on_stall(const Request& request, const ode::Stepper& stepper) const {
  const ode::Stall& stall = stepper.stall();
  const char* advice = stall.step <= request.course.min_step
                           ? "lower 'min_step:' or raise the tolerances"
                           : "the solution diverges or is not a number there";
  fail_at(system_.span_at(stall.variable),
          "#{} cannot keep {} within its tolerance at t = {}, even with a step of {}: {}",
          ode::name_of(request.method), system_.name_at(stall.variable), float_text(stepper.time()),
          float_text(stall.step), advice);
}

}  // namespace gamut::dynamics
